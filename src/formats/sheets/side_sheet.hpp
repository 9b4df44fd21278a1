#pragma once

#include <filesystem>

#include "gantry/project.hpp"
#include "text/table.hpp"
#include "text/text.hpp"

namespace gantry {

/// A sheet that adds to a project what its own file lacks: weather classes, capacities, estimates and risks. Each row
/// is a rule, and later rows hold over earlier ones. Everything throws `InputError`.
class SideSheet {
 public:
  /// A .csv or .xlsx file.
  SideSheet(const std::filesystem::path& path, const std::string& encoding);
  explicit SideSheet(Text text) : text_(std::move(text)) {}

  /// A task sheet needs these before it is read, to know which of its columns are resources.
  [[nodiscard]] std::vector<std::string> resources() const;
  void apply(ProjectData& data) const;

 private:
  Text text_;
};

/// A side sheet that says what the project has now, with a row for each activity and resource.
Table side_sheet_of(const Project& project);

}  // namespace gantry
