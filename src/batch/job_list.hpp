#pragma once

#include <filesystem>
#include <memory>

#include "text/settings.hpp"
#include "text/text.hpp"

namespace gantry {

/// A project file with options of its own, before it is crossed with seeds and algorithms.
struct JobSource {
  std::string project;
  std::shared_ptr<const Settings> settings{};  ///< Null when it has none.
  std::string name{};                          ///< Empty: the file's name.
};

struct BatchJob {
  std::string name;  ///< Of its result, without ".json".
  std::filesystem::path project;
  Settings settings;
};

/// The name of a project's folder.
std::string set_of(const std::filesystem::path& project);

/// The project files among `paths` and in their folders, in order of name. Skips `output` and hidden files.
std::vector<JobSource> find_projects(const std::vector<std::string>& paths, const std::filesystem::path& output);

/// Paths in a manifest count from its own folder.
std::vector<JobSource> parse_manifest(const Text& text);

/// Every source × algorithm × seed. Jobs are made on demand, so a long list takes little memory.
class JobList {
 public:
  /// `common` holds the options of all jobs, and may hold "seeds" and "algorithms".
  JobList(std::vector<JobSource> sources, const Settings& common);

  [[nodiscard]] std::size_t size() const { return sources_.size() * repeats(); }
  [[nodiscard]] BatchJob operator[](std::size_t index) const;
  /// The indices of all jobs, by set, file name and job name.
  [[nodiscard]] std::vector<std::size_t> table_order() const;
  [[nodiscard]] bool has_own_settings() const;
  /// The options of all jobs, once for each algorithm.
  [[nodiscard]] std::vector<Settings> common_settings() const;

 private:
  [[nodiscard]] std::size_t repeats() const;
  [[nodiscard]] const std::string& algorithm_of(std::size_t index) const;
  [[nodiscard]] std::string seed_of(std::size_t index) const;
  [[nodiscard]] std::string name_of(std::size_t index) const;

  std::vector<JobSource> sources_;
  Settings common_;
  std::vector<std::string> algorithms_;
  std::vector<std::uint64_t> seeds_;
};

}  // namespace gantry
