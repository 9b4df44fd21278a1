#pragma once

#include <span>
#include <string>
#include <vector>

#include "gantry/project.hpp"
#include "text/text.hpp"

namespace gantry {

// One reader for each format. They check syntax; `Project` checks meaning.
ProjectData parse_psplib(const Text& text);
ProjectData parse_patterson(const Text& text);
ProjectData parse_project_json(const Text& text);
ProjectData parse_xer(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes);
ProjectData parse_mspdi(const Text& text, std::vector<std::string>& notes);
/// The other sheets of a workbook may hold its links.
ProjectData parse_task_sheet(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes,
                             std::span<const Text> other_sheets = {});

/// `read_project` on bytes already in memory; the origin's extension, or else the content, gives the format.
Project parse_project(const std::string& origin, std::string_view bytes, const ProjectOverrides& overrides,
                      std::vector<std::string>& notes);

inline constexpr const char* kProjectExtensions =
    ".xer .xml .mpp .mpt .mpx .pmxml .pod .gan .pp .xlsx .xlsm .xls .csv .tsv .json .sm .mm .rcp";
bool has_project_extension(const std::filesystem::path& path);

}  // namespace gantry
