#include "batch/job_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "formats/project_formats.hpp"
#include "gantry/errors.hpp"
#include "options/catalogue.hpp"
#include "text/json.hpp"

namespace gantry {
namespace {

namespace fs = std::filesystem;

bool is_job_option(const std::string& name) {
  return std::ranges::any_of(job_options(), [&](const OptionGroup& group) {
    return std::ranges::count(group.options, name, &OptionSpec::name) > 0;
  });
}

Settings settings_from_json(const JsonPlace& options, const fs::path& folder) {
  Settings settings;
  for (const auto& [name, given] : options.members()) {
    if (!is_job_option(name)) given.fail("'gantry solve' has no such option");
    std::vector<std::string>& values = settings[name];
    for (const JsonPlace& value : given.value().is_array() ? given.elements() : std::vector{given}) {
      values.push_back(value.value().is_number() || value.value().is_boolean() ? value.value().dump() : value.text());
      const bool names_file = name == "parameters" || name == "side-sheet" || name == "register" ||
                              (name == "weather" && values.back() != "none" && values.back() != "seasonal");
      if (names_file) values.back() = folder / values.back();
    }
  }
  return settings;
}

/// Keeps the first of each value, in order. A sorted copy takes far less memory than a set would for a large study.
template <class T>
std::vector<T> without_repeats(std::vector<T> values) {
  std::vector<T> distinct = values;
  std::ranges::sort(distinct);
  std::vector<bool> seen(values.size());
  std::erase_if(values, [&](const T& value) {
    const auto place = std::ranges::lower_bound(distinct, value) - distinct.begin();
    const bool repeated = seen[place];
    seen[place] = true;
    return repeated;
  });
  return values;
}

}  // namespace

std::string set_of(const fs::path& project) {
  return fs::absolute(project).lexically_normal().parent_path().filename();
}

std::vector<JobSource> find_projects(const std::vector<std::string>& paths, const fs::path& output) {
  std::vector<std::string> files;
  std::error_code ignored;
  for (const std::string& path : paths) {
    if (!fs::is_directory(path, ignored)) {
      files.push_back(fs::path(path).lexically_normal());
      continue;
    }
    if (fs::equivalent(path, output, ignored)) throw InputError(path + ": the results need a folder of their own");
    const auto first = std::ssize(files);
    for (auto entry = fs::recursive_directory_iterator(path); entry != fs::end(entry); ++entry) {
      const bool hidden = entry->path().filename().string().starts_with('.');
      if (entry->is_directory()) {
        if (hidden || fs::equivalent(*entry, output, ignored) || fs::exists(entry->path() / ".lock"))
          entry.disable_recursion_pending();
      } else if (!hidden && has_project_extension(*entry)) {
        files.push_back(entry->path().lexically_normal());
      }
    }
    if (first == std::ssize(files))
      throw InputError(path + ": the folder holds no file that ends in one of " + kProjectExtensions);
    std::sort(files.begin() + first, files.end());
  }
  std::vector<JobSource> sources;
  for (std::string& file : without_repeats(std::move(files))) sources.push_back({std::move(file)});
  return sources;
}

std::vector<JobSource> parse_manifest(const Text& text) {
  const Json json = parse_json(text);
  const JsonPlace root(json, text.origin);
  root.require_known_format();
  root.allow_keys({"format", "jobs"});
  const fs::path folder = fs::path(text.origin).parent_path();
  std::vector<JobSource> sources;
  for (const JsonPlace& job : root["jobs"].elements()) {
    job.allow_keys({"project", "name", "options"});
    JobSource& source = sources.emplace_back(JobSource{(folder / job["project"].text()).lexically_normal()});
    if (const auto options = job.find("options"))
      source.settings = std::make_shared<const Settings>(settings_from_json(*options, folder));
    if (const auto name = job.find("name")) {
      source.name = name->text();
      if (source.name.find_first_of(std::string_view("/\\\0", 3)) != std::string::npos ||
          source.name.starts_with('.') || source.name.size() > 200) {
        name->fail("a name becomes a file's name, so it must be short, with no slash and no leading dot");
      }
    }
  }
  return sources;
}

JobList::JobList(std::vector<JobSource> sources, const Settings& common)
    : sources_(std::move(sources)),
      common_(common),
      seeds_(without_repeats(ranges_setting(common, "seeds", 0, UINT64_MAX))) {
  for (const std::string& list : list_setting(common, "algorithms")) {
    for (const std::string_view name : split(list, ",")) algorithms_.emplace_back(name);
  }
  algorithms_ = without_repeats(std::move(algorithms_));
  std::erase_if(common_, [](const auto& setting) { return !is_job_option(setting.first); });
  // Compared in lower case, for file systems that do so.
  std::map<std::string, int> uses;
  for (JobSource& source : sources_) {
    const std::string wanted = source.name.empty() ? fs::path(source.project).filename().string() : source.name;
    source.name = wanted;
    while (uses.contains(lower(source.name))) source.name = fmt::format("{}~{}", wanted, ++uses[lower(wanted)]);
    uses[lower(source.name)] = 1;
  }
}

std::size_t JobList::repeats() const {
  return std::max<std::size_t>(1, algorithms_.size()) * std::max<std::size_t>(1, seeds_.size());
}

const std::string& JobList::algorithm_of(std::size_t index) const {
  return algorithms_[index % repeats() / (repeats() / algorithms_.size())];
}

std::string JobList::seed_of(std::size_t index) const { return std::to_string(seeds_[index % seeds_.size()]); }

std::string JobList::name_of(std::size_t index) const {
  std::string name = sources_[index / repeats()].name;
  if (!algorithms_.empty()) name += "." + algorithm_of(index);
  if (!seeds_.empty()) name += ".seed-" + seed_of(index);
  return name;
}

BatchJob JobList::operator[](std::size_t index) const {
  const JobSource& source = sources_[index / repeats()];
  BatchJob job{name_of(index), source.project, source.settings ? *source.settings : Settings()};
  job.settings.insert(common_.begin(), common_.end());
  if (!algorithms_.empty()) job.settings["algorithm"] = {algorithm_of(index)};
  if (!seeds_.empty()) job.settings["seed"] = {seed_of(index)};
  return job;
}

std::vector<std::size_t> JobList::table_order() const {
  std::vector<std::pair<std::string, std::string>> places;
  places.reserve(sources_.size());
  for (const JobSource& source : sources_)
    places.emplace_back(set_of(source.project), fs::path(source.project).filename());
  std::vector<std::size_t> order(size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](std::size_t one, std::size_t other) {
    const auto by_place = places[one / repeats()] <=> places[other / repeats()];
    return std::is_eq(by_place) ? name_of(one) < name_of(other) : std::is_lt(by_place);
  });
  return order;
}

bool JobList::has_own_settings() const {
  return std::ranges::any_of(sources_, [](const JobSource& source) { return source.settings != nullptr; });
}

std::vector<Settings> JobList::common_settings() const {
  std::vector<Settings> all(std::max<std::size_t>(1, algorithms_.size()), common_);
  for (std::size_t index = 0; index < algorithms_.size(); ++index) all[index]["algorithm"] = {algorithms_[index]};
  return all;
}

}  // namespace gantry
