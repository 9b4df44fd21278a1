#include "batch/folder.hpp"

#include <sys/file.h>

#include "formats/json/result_json.hpp"
#include "gantry/errors.hpp"
#include "text/files.hpp"

namespace gantry {
namespace {

namespace fs = std::filesystem;

Json job_json(const JobRecord& record) {
  return {{"set", record.set}, {"instance", record.instance}, {"key", record.key}};
}

double loss_in(const JsonPlace& result) {
  const auto risk = result.find("risk");
  if (!risk) return result["makespan"].number();
  if (result["objective"].text() == "npv") return -(*risk)["npv"]["mean"].number();
  return risk->find("objective_quantile").value_or((*risk)["mean"]).number();
}

JobRecord parse_record(const std::string& name, const Text& text) {
  // Only the head of a result matters here, and building its long lists would cost more than many a job.
  const Json json = Json::parse(text.content, [](int depth, Json::parse_event_t event, const Json& parsed) {
    return depth != 1 || event != Json::parse_event_t::key ||
           (parsed != "activities" && parsed != "order" && parsed != "pareto");
  });
  const JsonPlace root(json, text.origin);
  root.require_known_format();
  JobRecord record{name,
                   root["job"]["set"].text(),
                   root["job"]["instance"].text(),
                   root["job"]["key"].text(),
                   root["status"].text(),
                   root["algorithm"].text(),
                   root["seed"].id()};
  for (const char* key : {"reason", "failure"}) {
    if (const auto cause = root.find(key)) record.cause = cause->text();
  }
  if (record.status == "error") return record;
  if (root.find("interrupted")) record.status = "interrupted";
  if (root.find("failure")) record.status = "error";
  record.backend = root["backend"].text();
  record.lower_bound = root["lower_bound"].count(INT32_MAX);
  record.schedules = json.at("schedules").get<std::int64_t>();
  record.seconds = root["seconds"].number();
  if (const auto makespan = root.find("makespan")) {
    record.makespan = makespan->number();
    record.loss = loss_in(root);
  }
  return record;
}

std::optional<JobRecord> load_from(const fs::path& folder, const std::string& name) {
  for (const char* extension : {".error", ".json"}) {
    const fs::path path = folder / (name + extension);
    std::error_code ignored;
    if (!fs::exists(path, ignored)) continue;
    try {
      return parse_record(name, {path.string(), read_file(path)});
    } catch (const InputError&) {
      return std::nullopt;
    } catch (const Json::exception&) {
      return std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace

JobRecord blank_record(const BatchJob& job) {
  JobRecord record{job.name, set_of(job.project), job.project.filename()};
  record.algorithm = text_setting(job.settings, "algorithm", "auto");
  record.seed = text_setting(job.settings, "seed", "1");
  return record;
}

BatchFolder::BatchFolder(fs::path path) : path_(std::move(path)) {
  std::error_code error;
  fs::create_directories(path_, error);
  if (error) throw InputError(path_.string() + ": cannot create the folder: " + error.message());
  require_writable(path_ / "results.csv");
}

std::optional<JobRecord> BatchFolder::load(const std::string& name) const { return load_from(path_, name); }

void BatchFolder::save(const JobRecord& record, const Result& result) const {
  Json json = result_json(result);
  json["job"] = job_json(record);
  // First, so that a kill between the two steps cannot hide a finished job.
  fs::remove(path_ / (record.name + ".error"));
  write_file(path_ / (record.name + ".json"), format_json(json));
}

void BatchFolder::save_error(const JobRecord& record) const {
  write_file(path_ / (record.name + ".error"), format_json({{"format", kFormat},
                                                            {"status", "error"},
                                                            {"reason", record.cause},
                                                            {"algorithm", record.algorithm},
                                                            {"seed", record.seed},
                                                            {"job", job_json(record)}}));
}

std::vector<std::string> BatchFolder::absorb(const fs::path& other) const {
  if (!fs::is_directory(other)) throw InputError(other.string() + ": no such folder");
  const bool elsewhere = !fs::equivalent(other, path_);
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(other)) {
    const std::string name = entry.path().stem();
    const auto theirs = load_from(other, name);
    if (!theirs || (entry.path().extension() != ".json" && entry.path().extension() != ".error")) continue;
    names.push_back(name);
    if (!elsewhere) continue;
    if (const auto ours = load(name); ours && ours->finished()) {
      if (!theirs->finished() || theirs->key == ours->key) continue;
      throw InputError(entry.path().string() + ": " + path_.string() +
                       " holds a job of this name with other input or options");
    }
    if (theirs->finished()) fs::remove(path_ / (name + ".error"));
    write_file(path_ / entry.path().filename(), read_file(entry.path()));
  }
  return names;
}

FolderLock::Handle FolderLock::hold(const fs::path& path, int operation) {
  Handle file(std::fopen(path.c_str(), "a+e"), std::fclose);
  if (!file) throw InputError(path.string() + ": cannot write: " + std::generic_category().message(errno));
  // Where the file system has no locks, whole-file writes still keep every result sound.
  if (flock(fileno(file.get()), operation | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw InputError(path.parent_path().string() +
                     ": another run is using this folder; wait for it, or choose another");
  }
  return file;
}

FolderLock::FolderLock(const BatchFolder& folder, const std::string& shard)
    : whole_(hold(folder.path() / ".lock", shard.empty() ? LOCK_EX : LOCK_SH)) {
  if (!shard.empty()) {
    shard_ = hold(folder.path() / (".lock-" + shard), LOCK_EX);
    return;
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder.path())) {
    if (entry.path().extension() == ".draft" && entry.path().filename().string().starts_with(".gantry-"))
      fs::remove(entry);
  }
}

}  // namespace gantry
