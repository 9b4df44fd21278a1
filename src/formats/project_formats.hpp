#pragma once

#include "gantry/project.hpp"
#include "text/text.hpp"

// One reader for each format. They check syntax; `Project` checks meaning.

namespace gantry {

ProjectData parse_psplib(const Text& text);
ProjectData parse_patterson(const Text& text);
ProjectData parse_project_json(const Text& text);
ProjectData parse_task_sheet(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes);

/// Adds limits such as "lifting: wind <= 8, temperature >= 0". Returns what is wrong with them, if anything.
std::string add_weather_limits(std::string_view definition, ProjectData& data);

/// `read_project` on text already in memory; its origin's extension gives the format.
Project parse_project(const Text& text, const ProjectOverrides& overrides, std::vector<std::string>& notes);

bool has_project_extension(const std::filesystem::path& path);

}  // namespace gantry
