// Runs a sweep's program with a scenario in each lane.
#include "kernels/common/aligned.hpp"
#include "kernels/cpu/timed/timed.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/timed/sweep.cpp"
#include <hwy/foreach_target.h>

#include "kernels/cpu/philox-inl.hpp"
#include "kernels/cpu/timed/tile_maps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

void draw_tile_words(const SimulationBatch& batch, std::uint32_t first_scenario, std::vector<int>& words) {
  const DrawNumbers numbers(batch.project, batch.weather);
  words.resize(static_cast<std::size_t>(numbers.counters()) * 4 * kTile);
  numbers.for_used_counters([&](int first, int end) HWY_ATTR {
    for (int part = 0; part < kTileVectors; ++part) {
      int* const cells = words.data() + part * kLanes;
      draw_words(batch.trial, first_scenario + part * kLanes, first, end,
                 [cells](int row, Ints bits) HWY_ATTR { store(bits, cells + std::ptrdiff_t{row} * kTile); });
    }
  });
}

class Sweep {
 public:
  Sweep(const SweepProgram& program, const SweepTask& task, int* slots, SweepResult& result)
      : program_(program),
        task_(task),
        project_(task.batch.project),
        weather_(task.batch.weather),
        terms_(task.terms),
        numbers_(project_, weather_),
        choice_(task.batch.pool[task.policy.slot].choice),
        words_(task.scenarios.words.data()),
        slots_(slots),
        begin_(TimedScenario::begin_of(project_, task.policy.start_day)),
        is_certain_(weather_.risks.quantiles.empty() || weather_.model == DurationModel::expected),
        result_(result) {}

  bool run() {
    result_.lateness.fill(0);
    const Table<int> parts = program_.parts;
    if (task_.links == nullptr) return execute(0, program_.instructions.size);
    bool fits = execute(0, parts[0]);
    for (const int activity : std::span(task_.links->order, project_.activities))
      fits = fits && execute(parts[activity], parts[activity + 1]);
    return fits && execute(parts[project_.activities], program_.instructions.size);
  }

 private:
  [[nodiscard]] HWY_INLINE int* slot(int index) const { return slots_ + std::ptrdiff_t{index} * kTile; }

  HWY_INLINE static void raise_to(Row& time, const int* cells, int lag) {
    GANTRY_FOR_TILE(part) time[part] = hn::Max(time[part], load(cells + part * kLanes) + splat(lag));
  }

  HWY_INLINE static void add_work(Row& time, const Row& work) {
    GANTRY_FOR_TILE(part) time[part] = hn::Min(time[part] + work[part], splat(kLastTick));
  }

  bool execute(int first, int end) {
    Row time;
    time.fill(hn::Zero(kInts));
    const Instruction* const last = program_.instructions.data + end;
    for (const Instruction* next = program_.instructions.data + first; next != last; ++next) {
      const auto index = static_cast<int>(next->index);
      const int value = next->value;
      switch (next->operation) {
        case Operation::clear: GANTRY_FOR_TILE(part) time[part] = hn::Zero(kInts); break;
        case Operation::load:
          GANTRY_FOR_TILE(part) time[part] = load(slot(index) + part * kLanes) + splat(value);
          break;
        case Operation::raise: raise_to(time, slot(index), value); break;
        case Operation::release: {
          const Ints release = splat(project_.timing.clock(terms_.calendars[index]).worked(larger(value, begin_)));
          GANTRY_FOR_TILE(part) time[part] = hn::Max(time[part], release);
          break;
        }
        case Operation::take_links:
          for (const int giver : task_.links->givers_of(index))
            raise_to(time, slot(program_.first_end_slot + giver), 0);
          break;
        case Operation::add: GANTRY_FOR_TILE(part) time[part] = time[part] + splat(value); break;
        case Operation::store: store_row(time, slot(index)); break;
        case Operation::keep_latest: {
          Row latest = time;
          raise_to(latest, slot(index), 0);
          store_row(latest, slot(index));
          break;
        }
        case Operation::hold: store_row(time, held_.data()); break;
        case Operation::work: add_work(time, work_of(index)); break;
        case Operation::meet_finish: {
          const Row work = work_of(index);
          store_row(work, work_.data());
          GANTRY_FOR_TILE(part) time[part] = hn::Max(time[part], load(&held_[part * kLanes]) - work[part]);
          break;
        }
        case Operation::add_work: add_work(time, load_row(work_.data())); break;
        case Operation::by_rules:
          store_row(time, result_.ends.data());
          follow_rules(index, value != 0);
          time = load_row(result_.ends.data());
          break;
        case Operation::to_work: clock(index).to_work(time); break;
        case Operation::to_moment: clock(index).to_moment(time, value); break;
        case Operation::to_workable:
          if (terms_.classes[value] >= 0 && !(has_map(index) && weather(index, value).to_workable(time))) return false;
          break;
        case Operation::workable_start:
        case Operation::workable_finish: {
          const int last_tick = next->operation == Operation::workable_finish ? 1 : 0;
          if (terms_.classes[value] >= 0 && !(has_map(index) && weather(index, value).to_working(time, last_tick)))
            return false;
          break;
        }
        case Operation::emit: store_row(time, task_.times + std::ptrdiff_t{index} * kTile); break;
        case Operation::count_lateness:
          store_row(time, result_.ends.data());
          for (int lane = 0; lane < kTile; ++lane) result_.lateness[lane] += larger(0, result_.ends[lane] - value);
          break;
      }
    }
    store_row(time, result_.ends.data());
    return true;
  }

  [[nodiscard]] HWY_INLINE TileClock clock(int calendar) const {
    return {program_, project_.timing, terms_.calendars[calendar]};
  }
  [[nodiscard]] HWY_INLINE bool has_map(int calendar) const {
    return program_.calendars[terms_.calendars[calendar]].day_grain > 0;
  }
  [[nodiscard]] HWY_INLINE TileWeather weather(int calendar, int weather_class) const {
    return {program_, task_, terms_.calendars[calendar], terms_.classes[weather_class]};
  }

  [[nodiscard]] HWY_INLINE Ints draw(int number, int part) const {
    const Ints word = load(words_ + std::ptrdiff_t{number / 2} * kTile + part * kLanes);
    return hn::ShiftRightSame(word, number % 2 * kDrawBits) & splat(0xFFFF);
  }
  [[nodiscard]] HWY_INLINE Ints level(int number, int part) const {
    return hn::ShiftRight<kDrawBits - kDurationBits>(draw(number, part));
  }
  [[nodiscard]] HWY_INLINE Floats quantile(int shape, Ints level) const {
    return hn::BitCast(kFloats, gather(weather_.risks.quantiles.data + shape, level));
  }
  [[nodiscard]] HWY_INLINE Floats value(const Spread& spread, Ints level) const {
    return hn::Set(kFloats, spread.least) + hn::Set(kFloats, spread.width) * quantile(spread.shape, level);
  }

  /// `DrawnWork::ticks`, for work that was planned.
  HWY_INLINE static Ints ticks_of(Floats work) {
    return nearest(hn::Min(hn::Max(work, hn::Set(kFloats, 1)), hn::Set(kFloats, kMostWork)));
  }

  /// `draw_work`, with the usual case in line.
  [[nodiscard]] HWY_INLINE Row work_of(int activity) {
    const int mode = project_.multi_mode ? project_.first_mode[activity] + choice_[activity] : activity;
    const ModeTerms& own = terms_.modes[mode];
    const bool has_impacts =
        !terms_.impacts.empty() && weather_.risks.first_impact[activity] < weather_.risks.first_impact[activity + 1];
    Row work;
    if (is_certain_ || (own.factor.shape < 0 && !has_impacts)) {
      GANTRY_FOR_TILE(part) work[part] = splat(own.planned);
    } else if (has_impacts || own.correlation >= 0) {
      draw_shared_work(activity, mode);
      work = load_row(work_.data());
    } else {
      const Floats planned = hn::Set(kFloats, static_cast<float>(own.planned));
      const int number = numbers_.estimate(activity);
      GANTRY_FOR_TILE(part) work[part] = ticks_of(planned * value(own.factor, level(number, part)));
    }
    return work;
  }

  [[nodiscard]] HWY_INLINE Floats own_factor(int activity, const ModeTerms& own, int part) const {
    if (own.factor.shape < 0) return hn::Set(kFloats, 1);
    Ints drawn = level(numbers_.estimate(activity), part);
    if (own.correlation >= 0) {
      const Correlation weights = weather_.risks.correlations[own.correlation];
      const Floats common =
          hn::Set(kFloats, weights.common) * quantile(0, level(numbers_.common_factor(own.correlation), part));
      drawn = nearest(common + hn::Set(kFloats, weights.own) * quantile(0, drawn)) + splat(kShapeLevels / 2);
      drawn = hn::Min(hn::Max(drawn, hn::Zero(kInts)), splat(kShapeLevels - 1));
    }
    return value(own.factor, drawn);
  }

  HWY_NOINLINE void draw_shared_work(int activity, int mode) {
    const ModeTerms& own = terms_.modes[mode];
    const int first = terms_.impacts.empty() ? 0 : weather_.risks.first_impact[activity];
    const int end = terms_.impacts.empty() ? 0 : weather_.risks.first_impact[activity + 1];
    for (int part = 0; part < kTileVectors; ++part) {
      Floats factor = own_factor(activity, own, part);
      Floats delay = hn::Zero(kFloats);
      for (const Impact& impact : std::span(terms_.impacts.data + first, end - first)) {
        const SharedRisk& risk = terms_.risks[impact.risk];
        if (risk.chance == 0) continue;
        const auto happens = hn::RebindMask(kFloats, draw(numbers_.occurrence(impact.risk), part) < splat(risk.chance));
        const Floats size = value(impact.size, level(numbers_.size(impact.risk), part));
        if (risk.scales != 0) {
          factor = hn::IfThenElse(happens, hn::Min(factor * size, hn::Set(kFloats, kMostWork)), factor);
        } else {
          delay = delay + hn::IfThenElseZero(happens, size);
        }
      }
      const Floats day = hn::Set(kFloats, static_cast<float>(project_.timing.modes[mode].day));
      store(ticks_of(hn::Set(kFloats, static_cast<float>(own.planned)) * factor + delay * day), &work_[part * kLanes]);
    }
  }

  /// Takes the bounds on the start from the result's `ends`, and leaves the starts there.
  HWY_NOINLINE void follow_rules(int activity, bool bounds_finish) {
    const SimulationBatch& batch = task_.batch;
    for (int lane = static_cast<int>(lanes_.size()); lane < kTile; ++lane) {
      TimedScenario& scenario = lanes_.emplace_back(project_, weather_, terms_, batch.trial,
                                                    task_.first_scenario + lane, task_.policy.start_day, choice_);
      scenario.use_words({words_ + lane});
      scenario.step_by_blocks();
    }
    for (int lane = 0; lane < kTile; ++lane) {
      const Bounds bounds{result_.ends[lane], bounds_finish ? held_[lane] : 0};
      const auto [taken, run] = place_by_rules(lanes_[lane], activity, bounds);
      if (batch.layout.has_taken()) task_.times[std::ptrdiff_t{batch.layout.taken + activity} * kTile + lane] = taken;
      result_.ends[lane] = run.start;
      work_[lane] = run.end - run.start;
    }
  }

  const SweepProgram& program_;
  const SweepTask& task_;
  const ProjectView& project_;
  const WeatherView& weather_;
  const Terms terms_;
  DrawNumbers numbers_;
  const std::uint8_t* choice_;
  const int* words_;
  int* slots_;
  int begin_;
  bool is_certain_;
  SweepResult& result_;
  std::array<int, kTile> held_{}, work_{};
  std::vector<TimedScenario> lanes_;  ///< Made when the first activity needs them.
};

bool run_sweep(const SweepProgram& program, const SweepTask& task, std::vector<int>& slots, SweepResult& result) {
  return Sweep(program, task, aligned_cells(slots, static_cast<std::size_t>(program.slots) * kTile), result).run();
}

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gantry::kernels::cpu {

HWY_EXPORT(draw_tile_words);
HWY_EXPORT(run_sweep);

void draw_tile(const SimulationBatch& batch, std::uint32_t first_scenario, std::vector<int>& words) {
  HWY_DYNAMIC_DISPATCH(draw_tile_words)(batch, first_scenario, words);
}

bool sweep_tile(const SweepProgram& program, const SweepTask& task, std::vector<int>& slots, SweepResult& result) {
  return HWY_DYNAMIC_DISPATCH(run_sweep)(program, task, slots, result);
}

}  // namespace gantry::kernels::cpu
#endif
