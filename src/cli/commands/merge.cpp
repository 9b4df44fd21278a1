#include <algorithm>
#include <array>
#include <set>

#include "cli/studies.hpp"
#include "gantry/errors.hpp"

namespace gantry::cli {
namespace {

int run_merge(const Arguments& arguments) {
  const BatchFolder folder(output_folder(arguments.settings));
  const FolderLock lock(folder, "");
  ReferenceTable reference = prepare_study(arguments);
  std::set<std::string> names;
  for (const std::string& path : arguments.paths) {
    const std::vector<std::string> found = folder.absorb(path);
    if (found.empty()) throw InputError(path + ": the folder holds no results of a batch");
    names.insert(found.begin(), found.end());
  }
  // In the order of a batch's own table.
  std::vector<std::array<std::string, 3>> rows;
  for (const std::string& name : names) {
    if (const auto record = folder.load(name)) rows.push_back({record->set, record->instance, name});
  }
  std::ranges::sort(rows);
  return deliver_study(arguments.settings, folder, std::move(reference), rows.size(),
                       [&](std::size_t row) { return folder.load(rows[row].back()); });
}

}  // namespace

Command merge_command() {
  return {"merge",
          "DIR... --output DIR",
          1,
          kAnyNumber,
          "Gather the results of a batch's shards into one folder and table",
          {"gantry merge part-1 part-2 part-3 --output study",
           "gantry merge study --output study --reference best-known.csv"},
          {{"Merge", study_options()}},
          run_merge};
}

}  // namespace gantry::cli
