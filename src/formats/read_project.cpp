#include <fmt/format.h>

#include <algorithm>

#include "formats/primavera/xer_tables.hpp"
#include "formats/project_formats.hpp"
#include "formats/rules.hpp"
#include "formats/sheets/sheet_grid.hpp"
#include "formats/side_sheet/side_sheet.hpp"
#include "formats/unset_limits.hpp"
#include "gantry/errors.hpp"
#include "text/converter/converter.hpp"
#include "text/files.hpp"
#include "text/limits.hpp"
#include "text/workbook.hpp"

namespace gantry {
namespace {

enum class ProjectFormat : std::uint8_t { json, psplib, patterson, sheet, xer, mspdi };

std::string extension_of(const std::filesystem::path& path) { return lower(path.extension().string()); }

ProjectFormat format_of(const Text& text) {
  const std::string extension = extension_of(text.origin);
  const std::string_view content = trim(text.content);
  if (extension == ".json") return ProjectFormat::json;
  if (extension == ".sm" || extension == ".mm") return ProjectFormat::psplib;
  if (extension == ".rcp") return ProjectFormat::patterson;
  if (extension == ".xer" || is_xer(content)) return ProjectFormat::xer;
  if (extension == ".csv" || extension == ".tsv") return ProjectFormat::sheet;
  if (extension == ".xml" || content.starts_with('<')) return ProjectFormat::mspdi;
  if (content.starts_with('{')) return ProjectFormat::json;
  if (content.find("PRECEDENCE RELATIONS") != std::string::npos) return ProjectFormat::psplib;
  // Excel saves "Unicode text" under this extension.
  if (extension == ".txt") return ProjectFormat::sheet;
  throw InputError(fmt::format("{}: unknown format; the name must end in one of {}", text.origin, kProjectExtensions));
}

ProjectData parse_text(ProjectFormat format, const Text& text, const ProjectOverrides& overrides,
                       std::vector<std::string>& notes) {
  switch (format) {
    case ProjectFormat::json: return parse_project_json(text);
    case ProjectFormat::psplib: return parse_psplib(text);
    case ProjectFormat::patterson: return parse_patterson(text);
    case ProjectFormat::xer: return parse_xer(text, overrides, notes);
    case ProjectFormat::mspdi: return parse_mspdi(text, notes);
    case ProjectFormat::sheet: break;
  }
  return parse_task_sheet(text, overrides, notes);
}

ProjectData parse_workbook(const Workbook& workbook, const ProjectOverrides& overrides,
                           std::vector<std::string>& notes) {
  const std::vector<std::string> candidates = workbook.sheets(overrides.sheet, "--sheet");
  std::optional<Text> tasks;
  std::vector<Text> others;
  std::vector<std::string> names = workbook.sheets();
  if (std::ranges::count(names, candidates.front()) == 0) names.push_back(candidates.front());
  std::size_t size = 0;
  for (const std::string& name : names) {
    Text sheet = workbook.read(name);
    if ((size += sheet.content.size()) > limits::kFileBytes)
      sheet.fail(1, "the workbook's sheets are larger than the limit");
    if (!tasks && std::ranges::count(candidates, name) > 0 && find_delimiter(sheet, is_task_header)) {
      tasks = std::move(sheet);
    } else if (sheet.content.find_first_not_of(",\n") != std::string::npos) {
      others.push_back(std::move(sheet));
    }
  }
  return parse_task_sheet(tasks ? *tasks : workbook.read(candidates.front()), overrides, notes, others);
}

/// An option that a format has no use for would otherwise seem to have worked.
void refuse_idle_options(const std::string& origin, ProjectFormat format, const ProjectOverrides& overrides) {
  if (!overrides.projects.empty() && format != ProjectFormat::xer)
    throw InputError(origin + ": --project is for Primavera files");
  if (overrides.hours_per_day && format != ProjectFormat::sheet)
    throw InputError(origin + ": --hours-per-day is for task sheets");
  if (overrides.hours_per_day && !(*overrides.hours_per_day >= 1 && *overrides.hours_per_day <= 24))
    throw InputError("--hours-per-day must be from 1 to 24");
}

}  // namespace

Project parse_project(const std::string& origin, std::string_view bytes, const ProjectOverrides& overrides,
                      std::vector<std::string>& notes) {
  const SideSheet side(overrides, notes);
  ProjectOverrides for_reader = overrides;
  for (const std::string& id : side.resources()) for_reader.capacities.emplace(id, 0);
  ProjectData data;
  ProjectFormat format = ProjectFormat::sheet;
  if (needs_converting(origin, bytes)) {
    if (!overrides.sheet.empty()) throw InputError(origin + ": --sheet is for workbooks");
    const std::string converted = convert_schedule(origin, bytes);
    format = is_xer(converted) ? ProjectFormat::xer : ProjectFormat::mspdi;
    refuse_idle_options(origin, format, overrides);
    data = parse_text(format, decode_text(origin, converted), for_reader, notes);
  } else if (is_zip(bytes) || is_xls(bytes)) {
    refuse_idle_options(origin, format, overrides);
    data = parse_workbook(Workbook(origin, bytes), for_reader, notes);
  } else {
    if (!overrides.sheet.empty()) throw InputError(origin + ": --sheet is for workbooks");
    const Text text =
        is_xer(bytes) ? decode_xer(origin, bytes, overrides.encoding) : decode_xml(origin, bytes, overrides.encoding);
    format = format_of(text);
    refuse_idle_options(origin, format, overrides);
    data = parse_text(format, text, for_reader, notes);
    if (text.guessed_encoding)
      notes.push_back(origin + " is not Unicode and was read as Windows-1252; --encoding names another code page.");
  }
  data.origin = origin;
  if (format == ProjectFormat::xer || format == ProjectFormat::mspdi) review_limits(for_reader, data, notes);
  side.apply(overrides, data, notes);
  apply_overrides(overrides, data);
  return with_responses(Project(std::move(data)), overrides.take);
}

Project read_project(const std::filesystem::path& path, const ProjectOverrides& overrides,
                     std::vector<std::string>* notes) {
  std::vector<std::string> unread;
  return parse_project(path.string(), read_file(path), overrides, notes != nullptr ? *notes : unread);
}

bool has_project_extension(const std::filesystem::path& path) {
  // Excel keeps a lock file of the same extension beside an open workbook.
  return is_one_of(extension_of(path), kProjectExtensions) && !path.filename().string().starts_with("~$");
}

}  // namespace gantry
