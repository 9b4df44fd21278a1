#include "batch/runner.hpp"

#include <fmt/format.h>

#include <future>
#include <thread>

#include "batch/workers.hpp"
#include "options/arguments.hpp"
#include "request/validation.hpp"
#include "solve/backend_choice.hpp"
#include "text/files.hpp"
#include "uncertainty/record.hpp"

namespace gantry {
namespace {

/// Covers what decides a result: file contents and not paths, and not the hardware.
std::string job_key(const BatchJob& job, Settings settings, const Options& options) {
  for (const char* name : {"threads", "backend", "device"}) settings.erase(name);
  settings["algorithm"] = {options.algorithm};
  settings["seed"] = {std::to_string(options.seed)};
  if (const WeatherRecord* record = record_of(options.weather)) settings["weather"] = {record->fingerprint};
  if (record_of(options.weather) != nullptr && !settings.contains("weather-model") &&
      options.weather.kind() != "replay") {
    settings["weather-model"] = {options.weather.kind()};
  }
  if (settings.contains("side-sheet"))
    settings["side-sheet"] = {fingerprint(read_file(text_setting(settings, "side-sheet")))};
  if (settings.contains("register")) {
    for (std::string& path : settings["register"]) path = fingerprint(read_file(path));
  }
  std::string text = fingerprint(read_file(job.project));
  for (const auto& [name, values] : settings) text += fmt::format("\x1E{}\x1F{}", name, fmt::join(values, "\x1F"));
  return fingerprint(text);
}

class BatchRunner {
 public:
  BatchRunner(const BatchRun& run, Cluster& cluster)
      : run_(run), cluster_(cluster), total_((run.jobs.size() + run.shards - 1 - run.shard) / run.shards) {
    for (const Settings& settings : run.jobs.common_settings()) {
      const Options options = options_from(with_parameter_file(settings), weather_);
      const Request request(options);
      if (!run.jobs.has_own_settings())
        validate_for_search(request, request.has_weather() ? std::optional(true) : std::nullopt);
      require_available(request.hardware);
      if (request.falls_back() || request.hardware.backend == Backend::cuda) {
        devices_ = settings.contains("device") ? std::vector{options.device} : kernels::cuda_devices().usable();
        if (request.falls_back() && kernels::cuda_devices().usable().empty()) devices_.clear();
      }
      backend_ = options.backend;
      timed_ = options.time_limit.has_value();
      const int share = std::max(1, static_cast<int>(std::thread::hardware_concurrency()) / cluster.local_size());
      threads_ = options.threads > 0 ? options.threads : std::min(thread_count(0), share);
    }
    began_with_replay_ = has_unnamed_replay();
  }

  void run() {
    cluster_.share([&] { return deal(); },
                   [&](const JobDealer& dealer) {
                     // Shards that share a machine cannot see each other, so they start from different devices too.
                     const std::vector<Worker> workers = plan_workers(
                         {backend_, threads_, devices_, cluster_.local_rank() + static_cast<int>(run_.shard),
                          cluster_.local_size(), timed_, total_});
                     std::vector<std::future<void>> running;
                     running.reserve(workers.size());
                     for (const Worker& worker : workers) {
                       running.push_back(std::async(std::launch::async, [&] { work(dealer, worker); }));
                     }
                     for (std::future<void>& worker : running) worker.get();
                   });
  }

  std::optional<JobRecord> record_of_job(std::size_t index) {
    const BatchJob job = run_.jobs[index];
    auto record = run_.folder.load(job.name);
    const bool ours = index % run_.shards == run_.shard;
    const bool visited = ours && index / run_.shards < dealt_;
    if (record && (visited || is_current(job, *record))) return record;
    return ours ? std::optional(blank_record(job)) : std::nullopt;
  }

 private:
  std::optional<std::size_t> deal() {
    const std::scoped_lock lock(mutex_);
    if (dealt_ == total_ || run_.interrupt || broken_) return std::nullopt;
    // Jobs found finished take no time, and would make the estimate too hopeful.
    const double solved = static_cast<double>(dealt_ - skipped_) - threads_ + 1;
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    BatchProgress progress{dealt_ + 1, total_, {}};
    if (solved >= 1) progress.seconds_left = seconds / solved * static_cast<double>(total_ - dealt_);
    run_.on_progress(progress);
    return dealt_++ * run_.shards + run_.shard;
  }

  /// A study that names no weather model goes on with the one that it was begun with.
  Options options_for(const Settings& settings) {
    Options options = options_from(settings, weather_);
    if (began_with_replay_ && !settings.contains("weather-model"))
      options.weather = options.weather.with_model(WeatherModel::replay);
    return options;
  }

  /// Only a job that was given `replay` without asking for it has a key without the model's name.
  bool has_unnamed_replay() {
    for (std::size_t index = 0; index < run_.jobs.size(); ++index) {
      const BatchJob job = run_.jobs[index];
      const bool has_record = !is_one_of(text_setting(job.settings, "weather", "none"), "none seasonal");
      const auto saved =
          has_record && !job.settings.contains("weather-model") ? run_.folder.load(job.name) : std::nullopt;
      if (!saved || !saved->finished()) continue;
      try {
        const Settings settings = with_parameter_file(job.settings);
        Options options = options_from(settings, weather_);
        options.weather = options.weather.with_model(WeatherModel::replay);
        return saved->key == job_key(job, settings, options);
      } catch (const InputError&) {
        continue;  // The job itself reports it.
      }
    }
    return false;
  }

  bool is_current(const BatchJob& job, const JobRecord& record) {
    try {
      const Settings settings = with_parameter_file(job.settings);
      return record.status == "error" || record.key == job_key(job, settings, options_for(settings));
    } catch (const InputError&) {
      return record.status == "error";
    }
  }

  void work(const JobDealer& dealer, const Worker& worker) {
    try {
      while (const auto index = broken_ ? std::nullopt : dealer()) run_job(run_.jobs[*index], worker);
    } catch (...) {
      broken_ = true;
      throw;
    }
  }

  /// A job's own back end and device, from a manifest, win over its worker's.
  static void assign_hardware(const Settings& settings, const Worker& worker, Options& options) {
    options.threads = worker.threads;
    if (options.backend == "auto" && !worker.device) options.backend = "cpu";
    if (worker.device && !settings.contains("device")) options.device = *worker.device;
  }

  void run_job(const BatchJob& job, const Worker& worker) {
    JobRecord record = blank_record(job);
    Result result;
    try {
      const Settings settings = with_parameter_file(job.settings);
      Options options = options_for(settings);
      record.key = job_key(job, settings, options);
      if (const auto saved = run_.folder.load(job.name); saved && saved->finished() && saved->key == record.key) {
        ++skipped_;
        return;
      }
      assign_hardware(settings, worker, options);
      options.interrupt = &run_.interrupt;
      std::vector<std::string> notes;
      result = solve_on(worker.device_rule, project_from(job.project, settings, notes), options);
      add_origin(result, settings, notes);
    } catch (const std::exception& error) {
      record.cause = error.what();
      return run_.folder.save_error(record);
    }
    run_.folder.save(record, result);
  }

  const BatchRun run_;
  Cluster& cluster_;
  std::size_t total_;
  int threads_ = 1;
  std::string backend_;
  std::vector<int> devices_;
  bool timed_ = false;
  WeatherCache weather_;
  bool began_with_replay_ = false;
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::mutex mutex_;
  std::size_t dealt_ = 0;
  std::atomic<std::size_t> skipped_ = 0;
  std::atomic<bool> broken_ = false;
};

}  // namespace

RecordReader run_batch(const BatchRun& run, Cluster& cluster) {
  const auto runner = std::make_shared<BatchRunner>(run, cluster);
  runner->run();
  return [runner](std::size_t index) { return runner->record_of_job(index); };
}

}  // namespace gantry
