package dev.mintfs.clients;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.apache.lucene.document.Document;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.CheckIndex;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.Directory;
import org.apache.lucene.store.LockObtainFailedException;
import org.apache.lucene.store.NIOFSDirectory;
import org.junit.jupiter.api.Test;

class LuceneTest extends OnEachFormat {
  @Test
  void indexesCommitsReopensAndSearches() throws IOException {
    try (Directory index = new NIOFSDirectory(work);
        IndexWriter writer = new IndexWriter(index, new IndexWriterConfig())) {
      assertThatThrownBy(() -> new IndexWriter(index, new IndexWriterConfig()))
          .isInstanceOf(LockObtainFailedException.class);
      add(writer, 0, 300);
      try (DirectoryReader before = DirectoryReader.open(index)) {
        add(writer, 300, 600);
        writer.deleteDocuments(new Term("text", "n7"));
        writer.forceMerge(1);
        writer.commit();
        // The merge has deleted the files that this reader has open.
        assertThat(count(before, "seventh0")).isEqualTo(43);
        try (DirectoryReader after = DirectoryReader.openIfChanged(before)) {
          assertThat(after.numDocs()).isEqualTo(599);
        }
      }
    }
    remount();
    try (Directory index = new NIOFSDirectory(work);
        DirectoryReader reader = DirectoryReader.open(index);
        CheckIndex checker = new CheckIndex(index)) {
      assertThat(count(reader, "seventh0")).isEqualTo(85);
      assertThat(checker.checkIndex().clean).isTrue();
    }
  }

  private static void add(IndexWriter writer, int from, int to) throws IOException {
    for (int i = from; i < to; i++) {
      Document document = new Document();
      document.add(new TextField("text", "n" + i + " seventh" + i % 7, Field.Store.YES));
      writer.addDocument(document);
    }
    writer.commit();
  }

  private static int count(DirectoryReader reader, String word) throws IOException {
    return new IndexSearcher(reader)
        .search(new TermQuery(new Term("text", word)), 999)
        .scoreDocs
        .length;
  }
}
