#pragma once

#include <filesystem>

#include "formats/side_sheet/rule_rows.hpp"
#include "gantry/project.hpp"
#include "text/table.hpp"

namespace gantry {

/// The sheets that add to a project what its own file lacks: weather classes, crews, estimates, risks and responses.
/// Each row is a rule. Everything throws `InputError`.
class SideSheet {
 public:
  /// Reads the side sheet and the registers, if there are any. Each is a .csv file, or a workbook of which every sheet
  /// with such a header counts.
  SideSheet(const ProjectOverrides& overrides, std::vector<std::string>& notes);
  explicit SideSheet(const Text& text);

  /// Those with a capacity. A task sheet needs them before it is read, to know which of its columns are resources.
  [[nodiscard]] std::vector<std::string> resources() const;

  void apply(const ProjectOverrides& overrides, ProjectData& data, std::vector<std::string>& notes) const;

 private:
  void add_file(const std::filesystem::path& path, const std::string& encoding, bool is_register,
                std::vector<std::string>& notes);

  std::vector<RuleRow> rows_;
};

/// A side sheet that says what the project has now, with a row for each activity and resource.
Table side_sheet_of(const Project& project);

}  // namespace gantry
