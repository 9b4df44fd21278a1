// Gantry runs this as `java Convert.java schedule|workbook INPUT OUTPUT`, with MPXJ's jars on the class path.

import java.io.*;
import java.math.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.time.*;
import java.util.*;
import org.apache.poi.hssf.usermodel.HSSFWorkbook;
import org.apache.poi.ss.usermodel.*;
import org.mpxj.ConstraintType;
import org.mpxj.ProjectFile;
import org.mpxj.Task;
import org.mpxj.mspdi.MSPDIWriter;
import org.mpxj.primavera.PrimaveraXERFileWriter;
import org.mpxj.reader.UniversalProjectReader;

public class Convert {
  public static void main(String[] words) {
    try (OutputStream output = new BufferedOutputStream(Files.newOutputStream(Paths.get(words[2])))) {
      if (words[0].equals("workbook")) {
        convertWorkbook(new File(words[1]), output);
      } else {
        convertSchedule(new File(words[1]), output);
      }
    } catch (OutOfMemoryError error) {
      stop("reading it needs more memory than the limit");
    } catch (Throwable error) {
      String name = error.toString().toLowerCase(Locale.ROOT);
      if (name.contains("password") || name.contains("encrypted")) stop("it has a password; save a copy without it");
      stop("it is damaged, or of a version that cannot be read; save it again, or as XML or .xlsx");
    }
  }

  static void stop(String cause) {
    System.out.println("gantry-cause: " + cause);
    System.exit(1);
  }

  static void convertSchedule(File input, OutputStream output) throws Exception {
    List<ProjectFile> projects = new UniversalProjectReader().readAll(input);
    if (projects.isEmpty()) stop("it is damaged, or is no schedule of a known format");
    ProjectFile first = projects.get(0);
    String tool = String.valueOf(first.getProjectProperties().getFileApplication());
    if (tool.equals("Primavera")) {
      PrimaveraXERFileWriter writer = new PrimaveraXERFileWriter();
      writer.setCharset(StandardCharsets.UTF_8);
      writer.write(projects, output);
      return;
    }
    if (!tool.startsWith("Microsoft") && !tool.equals("ProjectLibre")) keepPlacedStarts(first);
    MSPDIWriter writer = new MSPDIWriter();
    // Splits show in nothing else.
    writer.setWriteTimephasedData(first.getTasks().stream().anyMatch(task -> task.getWorkSplits().size() > 1));
    writer.write(first, output);
  }

  /** In GanttProject and Powerproject a task stays where it was put, unless a link moves it. */
  static void keepPlacedStarts(ProjectFile project) {
    for (Task task : project.getTasks()) {
      boolean isFree = task.getConstraintType() == null || task.getConstraintType() == ConstraintType.AS_SOON_AS_POSSIBLE;
      if (isFree && !task.hasChildTasks() && task.getPredecessors().isEmpty() && task.getStart() != null) {
        task.setConstraintType(ConstraintType.START_NO_EARLIER_THAN);
        task.setConstraintDate(task.getStart());
      }
    }
  }

  static void convertWorkbook(File input, OutputStream output) throws IOException {
    try (InputStream stream = new FileInputStream(input); Workbook book = new HSSFWorkbook(stream)) {
      for (Sheet sheet : book) {
        int index = book.getSheetIndex(sheet);
        boolean isHidden = book.isSheetHidden(index) || book.isSheetVeryHidden(index);
        String heading = "\f" + (isHidden ? "-" : "+") + sheet.getSheetName().replaceAll("\\p{Cntrl}", " ") + "\n";
        output.write(heading.getBytes(StandardCharsets.UTF_8));
        for (int number = 0; number <= sheet.getLastRowNum(); ++number) {
          output.write(lineOf(sheet.getRow(number)).getBytes(StandardCharsets.UTF_8));
        }
      }
    }
  }

  /** A line break within a cell becomes a vertical tab, so that lines keep the numbers of their rows. */
  static String lineOf(Row row) {
    List<String> cells = new ArrayList<>();
    for (int column = 0; row != null && column < row.getLastCellNum(); ++column) {
      String text = textOf(row.getCell(column)).replaceAll("[\r\f]", "").replace('\n', '\013');
      cells.add(text.matches("(?s).*[\",;|\t\013].*") ? '"' + text.replace("\"", "\"\"") + '"' : text);
    }
    while (cells.size() < 2) cells.add("");
    return String.join(",", cells) + "\n";
  }

  /** A formula counts by its stored value, and an indent or a level of grouped rows as two spaces. */
  static String textOf(Cell cell) {
    if (cell == null) return "";
    CellType type = cell.getCellType() == CellType.FORMULA ? cell.getCachedFormulaResultType() : cell.getCellType();
    if (type == CellType.BOOLEAN) return cell.getBooleanCellValue() ? "TRUE" : "FALSE";
    if (type == CellType.ERROR) return "#N/A";
    if (type == CellType.NUMERIC) return numberOf(cell);
    String text = cell.getStringCellValue();
    int indent = Math.max(cell.getCellStyle().getIndention(), cell.getRow().getOutlineLevel());
    return text.isEmpty() ? "" : "  ".repeat(indent) + text;
  }

  static String numberOf(Cell cell) {
    double value = cell.getNumericCellValue();
    if (DateUtil.isCellDateFormatted(cell)) {
      LocalDateTime time = cell.getLocalDateTimeCellValue().plusSeconds(30).withSecond(0).withNano(0);
      if (value < 1) return time.toLocalTime().toString();
      return time.toLocalTime().equals(LocalTime.MIDNIGHT) ? time.toLocalDate().toString() : time.toString();
    }
    boolean isPercent = String.valueOf(cell.getCellStyle().getDataFormatString()).endsWith("%");
    // Fifteen digits are what a spreadsheet shows.
    BigDecimal shown = new BigDecimal(isPercent ? 100 * value : value).round(new MathContext(15));
    return shown.stripTrailingZeros().toPlainString() + (isPercent ? "%" : "");
  }
}
