// The library as Python sees it. python/gantry gives it its shape.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <chrono>
#include <future>
#include <mutex>

#include "gantry/evaluator.hpp"
#include "gantry/solve.hpp"
#include "interpreter.hpp"

namespace {

namespace nb = nanobind;
using namespace gantry;  // NOLINT(google-build-using-namespace)
using python::Interpreter;
using Unlocked = nb::call_guard<Interpreter::Unlock>;

template <class T>
using Matrix = nb::ndarray<const T, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

void raise_pending_signal() {
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

/// Runs the work on a thread of its own, while this one attends to Ctrl-C and tells `progress` how far it has come.
template <class Work>
auto attend(Options options, const nb::object& progress, const Work& work) {
  std::atomic<bool> interrupt = false;
  std::mutex mutex;
  std::optional<Progress> latest;
  options.interrupt = &interrupt;
  options.on_progress = [&](const Progress& now) {
    const std::scoped_lock lock(mutex);
    latest = now;
  };
  auto running = std::async(std::launch::async, [&] { return work(options); });
  const auto is_done = [&] {
    const Interpreter::Unlock unlocked;
    const bool is_ready = running.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready;
    if (Interpreter::is_exiting()) {
      interrupt = true;
      running.wait();
    }
    return is_ready;
  };
  try {
    while (!is_done()) {
      raise_pending_signal();
      std::unique_lock lock(mutex);
      const std::optional<Progress> now = std::exchange(latest, std::nullopt);
      lock.unlock();
      if (now && !progress.is_none()) progress(now->stage, now->share_done, now->schedules, now->best);
    }
  } catch (...) {
    interrupt = true;
    while (!is_done()) continue;
    throw;
  }
  return running.get();
}

template <class T>
nb::ndarray<nb::numpy, T> as_array(std::vector<T> values) {
  auto* const kept = new std::vector<T>(std::move(values));
  return {kept->data(), {kept->size()}, nb::capsule(kept, [](void* own) noexcept {
            delete static_cast<std::vector<T>*>(own);
          })};
}

template <class Entry>
Candidates candidates_of(const Matrix<Entry>& rows, const std::optional<Matrix<std::int32_t>>& modes) {
  return {std::span(rows.data(), rows.size()),
          modes ? std::span(modes->data(), modes->size()) : std::span<const std::int32_t>()};
}

template <class Work>
auto unlocked(const Work& work) {
  const Interpreter::Unlock released;
  return work();
}

template <class Entry>
void bind_batches(nb::class_<BatchEvaluator>& evaluator) {
  using Modes = std::optional<Matrix<std::int32_t>>;
  evaluator.def(
      "decode",
      [](BatchEvaluator& self, const Matrix<Entry>& rows, const Modes& modes, Pass pass, bool with_starts) {
        Schedules made = unlocked([&] { return self.decode(candidates_of(rows, modes), pass, with_starts); });
        return nb::make_tuple(as_array(std::move(made.makespans)), as_array(std::move(made.feasible)),
                              as_array(std::move(made.starts)));
      },
      nb::arg().noconvert(), nb::arg().none(), nb::arg(), nb::arg());
  evaluator.def(
      "simulate",
      [](BatchEvaluator& self, const Matrix<Entry>& rows, const Modes& modes, const std::string& policy, int count,
         int start_day, std::uint32_t first) {
        Outcomes made = unlocked([&] {
          return self.simulate(candidates_of(rows, modes), {policy, count, start_day, first});
        });
        return nb::make_tuple(as_array(std::move(made.makespans)), as_array(std::move(made.npvs)));
      },
      nb::arg().noconvert(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg(), nb::arg());
}

void bind_evaluator(nb::module_& module) {
  nb::enum_<Pass>(module, "Pass")
      .value("forward", Pass::forward)
      .value("backward", Pass::backward)
      .value("justified", Pass::justified);
  nb::class_<BatchEvaluator> evaluator(module, "BatchEvaluator");
  evaluator.def("__init__", [](BatchEvaluator* self, const Project& project, Options options) {
    options.on_progress = [](const Progress&) {
      // It never reaches Python, since the thread sleeps as it leaves the call.
      if (Interpreter::is_exiting()) throw BackendError("Python is exiting");
      const nb::gil_scoped_acquire locked;
      raise_pending_signal();
    };
    new (self) BatchEvaluator(project, options);
  });
  bind_batches<std::int32_t>(evaluator);
  bind_batches<std::int64_t>(evaluator);
  bind_batches<double>(evaluator);
}

// A field is known to Python by its own name.
#define GANTRY_FIELD(type, name) def_rw(#name, &type::name)

void bind_settings(nb::module_& module) {
  nb::enum_<DateOrder>(module, "DateOrder")
      .value("detect", DateOrder::detect)
      .value("day_first", DateOrder::day_first)
      .value("month_first", DateOrder::month_first);
  nb::enum_<RepeatedDates>(module, "RepeatedDates")
      .value("refuse", RepeatedDates::refuse)
      .value("first", RepeatedDates::first)
      .value("last", RepeatedDates::last);
  nb::enum_<WeatherModel>(module, "WeatherModel")
      .value("climate", WeatherModel::climate)
      .value("replay", WeatherModel::replay)
      .value("fitted", WeatherModel::fitted)
      .value("history", WeatherModel::history);
  nb::class_<ProjectOverrides>(module, "ProjectOverrides")
      .def(nb::init<>())
      .GANTRY_FIELD(ProjectOverrides, capacities)
      .GANTRY_FIELD(ProjectOverrides, nonrenewable)
      .GANTRY_FIELD(ProjectOverrides, weather_limits)
      .GANTRY_FIELD(ProjectOverrides, ignored_columns)
      .GANTRY_FIELD(ProjectOverrides, payment)
      .GANTRY_FIELD(ProjectOverrides, daily_discount_rate)
      .GANTRY_FIELD(ProjectOverrides, encoding)
      .GANTRY_FIELD(ProjectOverrides, projects)
      .GANTRY_FIELD(ProjectOverrides, sheet)
      .GANTRY_FIELD(ProjectOverrides, side_sheet)
      .GANTRY_FIELD(ProjectOverrides, weather_classes)
      .GANTRY_FIELD(ProjectOverrides, estimates)
      .GANTRY_FIELD(ProjectOverrides, data_date)
      .GANTRY_FIELD(ProjectOverrides, workdays)
      .GANTRY_FIELD(ProjectOverrides, hours_per_day)
      .GANTRY_FIELD(ProjectOverrides, date_order)
      .GANTRY_FIELD(ProjectOverrides, no_links)
      .GANTRY_FIELD(ProjectOverrides, all_limits)
      .GANTRY_FIELD(ProjectOverrides, relax_constraints)
      .GANTRY_FIELD(ProjectOverrides, registers)
      .GANTRY_FIELD(ProjectOverrides, take);
  nb::class_<RecordOptions>(module, "RecordOptions")
      .def(nb::init<>())
      .GANTRY_FIELD(RecordOptions, columns)
      .GANTRY_FIELD(RecordOptions, missing_codes)
      .GANTRY_FIELD(RecordOptions, station)
      .GANTRY_FIELD(RecordOptions, date_order)
      .GANTRY_FIELD(RecordOptions, repeated_dates)
      .GANTRY_FIELD(RecordOptions, first_hour)
      .GANTRY_FIELD(RecordOptions, end_hour)
      .GANTRY_FIELD(RecordOptions, workable_share)
      .GANTRY_FIELD(RecordOptions, first_year)
      .GANTRY_FIELD(RecordOptions, last_year)
      .GANTRY_FIELD(RecordOptions, sheet)
      .GANTRY_FIELD(RecordOptions, encoding)
      .GANTRY_FIELD(RecordOptions, hook_height)
      .GANTRY_FIELD(RecordOptions, sensor_height)
      .GANTRY_FIELD(RecordOptions, shear);
  nb::class_<Options>(module, "Options")
      .def(nb::init<>())
      .GANTRY_FIELD(Options, algorithm)
      .GANTRY_FIELD(Options, parameters)
      .GANTRY_FIELD(Options, schedules)
      .GANTRY_FIELD(Options, time_limit)
      .GANTRY_FIELD(Options, seed)
      .GANTRY_FIELD(Options, backend)
      .GANTRY_FIELD(Options, threads)
      .GANTRY_FIELD(Options, device)
      .GANTRY_FIELD(Options, weather)
      .GANTRY_FIELD(Options, policy)
      .GANTRY_FIELD(Options, objective)
      .GANTRY_FIELD(Options, scenarios)
      .GANTRY_FIELD(Options, earliest_start)
      .GANTRY_FIELD(Options, latest_start)
      .GANTRY_FIELD(Options, deadline)
      .GANTRY_FIELD(Options, calendar_from)
      .GANTRY_FIELD(Options, ignore_resources)
      .GANTRY_FIELD(Options, durations)
      .GANTRY_FIELD(Options, analyse)
      .GANTRY_FIELD(Options, fit_scenarios)
      .GANTRY_FIELD(Options, by_hours)
      .GANTRY_FIELD(Options, cost_target)
      .GANTRY_FIELD(Options, confidence)
      .GANTRY_FIELD(Options, spend)
      .GANTRY_FIELD(Options, late_cost);
}

void bind_projects(nb::module_& module) {
  nb::class_<Project>(module, "Project").def(nb::new_(&project_from_json)).def("json", [](const Project& project) {
    return to_json(project);
  });
  module.def(
      "read_project",
      [](const std::filesystem::path& path, const ProjectOverrides& overrides) {
        std::vector<std::string> notes;
        const Project project = read_project(path, overrides, &notes);
        return std::pair(project, notes);
      },
      Unlocked());
  nb::class_<Weather>(module, "Weather")
      .def(nb::init<>())
      .def_static("seasonal", &Weather::seasonal)
      .def_static("from_files", &Weather::from_files, Unlocked())
      .def_static("from_columns", &Weather::from_columns, Unlocked());
}

std::string render(const Project& project, const Result& result, const std::string& form, const std::string& encoding) {
  if (form == "html") return to_html(project, result);
  if (form == "csv") return to_csv(project, result);
  if (form == "xlsx") return to_xlsx(project, result);
  return form == "xer" ? to_xer(project, result, encoding) : to_msproject_xml(project, result);
}

void bind_results(nb::module_& module) {
  nb::class_<Result>(module, "Result").def(nb::new_(&result_from_json)).def("json", [](const Result& result) {
    return to_json(result);
  });
  module.def("dated_from_today", &dated_from_today);
  module.def(
      "solve",
      [](const Project& project, const Options& options, const nb::object& progress) {
        return attend(options, progress, [&](const Options& attended) { return solve(project, attended); });
      },
      nb::arg(), nb::arg(), nb::arg().none());
  module.def(
      "evaluate",
      [](const Project& project, const Result& result, const Options& options, const nb::object& progress) {
        return attend(options, progress, [&](const Options& attended) {
          return evaluate(project, {result.plan}, attended).results.front();
        });
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def(
      "check", [](const Project& project, const Result& result) { return check(project, result.plan); }, Unlocked());
  module.def("render",
             [](const Project& project, const Result& result, const std::string& form, const std::string& encoding) {
               const std::string bytes = unlocked([&] { return render(project, result, form, encoding); });
               return nb::bytes(bytes.data(), bytes.size());
             });
}

void bind_decisions(nb::module_& module) {
  nb::class_<Decision>(module, "Decision")
      .def("json", [](const Decision& decision) { return to_json(decision); })
      .def_ro("before", &Decision::before)
      .def_ro("after", &Decision::after)
      .def(
          "html", [](const Decision& decision, const Project& project) { return to_html(project, decision); },
          Unlocked());
  module.def("with_responses", &with_responses);
  module.def(
      "decide",
      [](const Project& project, const Options& options, const nb::object& progress) {
        return attend(options, progress, [&](const Options& attended) { return decide(project, attended); });
      },
      nb::arg(), nb::arg(), nb::arg().none());
}

}  // namespace

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);
  const nb::exception<InputError> input_error(module, "InputError", PyExc_ValueError);
  const nb::exception<BackendError> backend_error(module, "BackendError", PyExc_RuntimeError);
  module.attr("version") = version();
  bind_settings(module);
  bind_projects(module);
  bind_results(module);
  bind_decisions(module);
  module.def("wait_for_work", &Interpreter::wait_for_work);
  module.def("forget_work", &Interpreter::forget_work);
  bind_evaluator(module);
}
