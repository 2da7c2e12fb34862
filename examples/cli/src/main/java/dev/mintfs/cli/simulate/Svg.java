package dev.mintfs.cli.simulate;

import dev.mintfs.cli.frame.Output;
import java.util.List;

/** A drawing on white, in pixels from the top left. */
final class Svg {
  /** How every drawing begins. */
  static final String START = "<svg ";

  static final String GRID = "#ddd";

  /** Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final List<String> COLOURS =
      List.of("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000");

  private final StringBuilder text = new StringBuilder(START);

  Svg(int width, int height, String title) {
    text.append("xmlns='http://www.w3.org/2000/svg' width='" + width + "' height='" + height)
        .append("' viewBox='0 0 " + width + " " + height)
        .append("' font-family='sans-serif' font-size='12'>\n")
        .append("<title>" + escape(title) + "</title>\n")
        .append("<rect width='100%' height='100%' fill='#fff'/>\n")
        .append("<text x='16' y='24' font-size='15'>" + escape(title) + "</text>\n");
  }

  static String colour(int index) {
    return COLOURS.get(index % COLOURS.size());
  }

  /** Writes a label whose {@code start}, {@code middle} or {@code end} is at the point. */
  void label(double x, double y, String anchor, String label) {
    text.append("<text x='" + round(x) + "' y='" + round(y + 4) + "' text-anchor='" + anchor)
        .append("'>" + escape(label) + "</text>\n");
  }

  /** Joins points, given as x and y in turn. */
  void line(String colour, int width, double... points) {
    text.append("<polyline fill='none' stroke='" + colour + "' stroke-width='" + width)
        .append("' points='");
    for (int i = 0; i < points.length; i++) {
      text.append(i == 0 ? "" : " ").append(round(points[i]));
    }
    text.append("'/>\n");
  }

  void dot(String colour, int radius, double x, double y) {
    text.append("<circle cx='" + round(x) + "' cy='" + round(y) + "' r='" + radius)
        .append("' fill='" + colour + "'/>\n");
  }

  /** Writes one entry of a legend. */
  void key(String colour, double x, double y, String label) {
    dot(colour, 4, x, y);
    label(x + 10, y, "start", label);
  }

  String finish() {
    return text + "</svg>\n";
  }

  private static long round(double value) {
    return Math.round(value);
  }

  private static String escape(String label) {
    return Output.visible(label).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }
}
