package dev.mintfs.cli.mount;

import dev.mintfs.bio.ErrorCode;
import dev.mintfs.bio.MintException;
import java.nio.file.ReadOnlyFileSystemException;
import ru.serce.jnrfuse.ErrorCodes;

/** The host's {@code errno} for a failure. */
final class ErrorNumbers {
  private ErrorNumbers() {}

  static int of(Throwable failure) {
    return switch (codeOf(failure)) {
      case EBUSY -> ErrorCodes.EBUSY();
      case EROFS -> ErrorCodes.EROFS();
      case EISDIR -> ErrorCodes.EISDIR();
      case EINVAL, EILSEQ -> ErrorCodes.EINVAL();
      // After an ENOSYS the kernel would stop asking, and might pretend success.
      case ENOSYS, EPERM -> ErrorCodes.EPERM();
      case ENOENT -> ErrorCodes.ENOENT();
      case ENOTDIR -> ErrorCodes.ENOTDIR();
      case EACCES -> ErrorCodes.EACCES();
      case ENOMEM -> ErrorCodes.ENOMEM();
      case EXDEV -> ErrorCodes.EXDEV();
      case ELOOP -> ErrorCodes.ELOOP();
      case EMLINK -> ErrorCodes.EMLINK();
      case ENOTEMPTY -> ErrorCodes.ENOTEMPTY();
      case EEXIST -> ErrorCodes.EEXIST();
      case ENAMETOOLONG -> ErrorCodes.ENAMETOOLONG();
      case ENOSPC -> ErrorCodes.ENOSPC();
      case EFBIG -> ErrorCodes.EFBIG();
      case ENODATA -> ErrorCodes.ENODATA();
      default -> ErrorCodes.EIO();
    };
  }

  /** Returns whether the number leaves the user guessing, so that words are needed too. */
  static boolean needsWords(Throwable failure) {
    return switch (codeOf(failure)) {
      case EILSEQ, ENAMETOOLONG, ENOMEM -> true;
      default -> of(failure) == ErrorCodes.EIO();
    };
  }

  private static ErrorCode codeOf(Throwable failure) {
    return failure instanceof ReadOnlyFileSystemException
        ? ErrorCode.EROFS
        : MintException.codeOf(failure).orElse(ErrorCode.EIO);
  }
}
