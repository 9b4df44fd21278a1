#if defined(GANTRY_SCENARIOS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_SCENARIOS_INL
#undef GANTRY_SCENARIOS_INL
#else
#define GANTRY_SCENARIOS_INL
#endif

#include <array>

#include "kernels/common/simulate/scenario.hpp"
#include "kernels/cpu/lane_array-inl.hpp"
#include "kernels/cpu/philox-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// Fills `bits` with Philox words [counter][4] for consecutive scenarios.
inline void draw_bits(const Trial& trial, std::uint32_t first_scenario, int counters, LaneArray bits) {
  draw_words(trial, first_scenario, 0, counters, [bits](int row, Ints words) HWY_ATTR { bits.set(row, words); });
}

/// `Scenario`, for a vector of them.
class Scenarios {
 public:
  Scenarios() = default;
  Scenarios(const WeatherView& weather, LaneArray bits, int start_day)
      : weather_(&weather), bits_(bits), start_day_(start_day), tick_bits_(weather.tick_bits) {}

  /// Tells the scenarios the time, which never falls, and at which the next activities start.
  HWY_INLINE void advance(Ints now) {
    now_ = now;
    day_ = hn::ShiftRightSame(now, tick_bits_) + splat(start_day_);
    season_ = day_ - new_year_;
    if (HWY_UNLIKELY(!hn::AllTrue(kInts, season_ < splat(kYear)))) {
      season_ = day_of_year(day_);
      new_year_ = day_ - season_;
    }
  }

  /// When an activity that starts now in every lane of several vectors finishes. With no branch between them, the
  /// vectors' gathers overlap.
  template <std::size_t kVectors>
  HWY_INLINE static std::array<Ints, kVectors> finish(const std::array<Scenarios, kVectors>& all, int activity,
                                                      int mode, int days) {
    const WeatherView& weather = *all[0].weather_;
    const int row = weather.row[mode];
    std::array<Ints, kVectors> ends;
    if (row < 0) {
      GANTRY_FOR_EACH_VECTOR(index, int{kVectors}) ends[index] = all[index].after(splat(days << all[0].tick_bits_));
    } else if (weather.model == DurationModel::seasonal) {
      GANTRY_FOR_EACH_VECTOR(index, int{kVectors}) {
        const Scenarios& own = all[index];
        const Floats spread = hn::GatherIndex(kFloats, weather.spread.data + std::ptrdiff_t{row} * kYear, own.season_);
        ends[index] = own.after(seasonal_duration(spread, own.draw(activity) & splat(0xFFFF)));
      }
    } else if (weather.model == DurationModel::drawn) {
      const int* const quantiles = weather.drawn.data + (std::ptrdiff_t{row} << kDurationBits);
      GANTRY_FOR_EACH_VECTOR(index, int{kVectors}) {
        ends[index] = all[index].after(hn::GatherIndex(kInts, quantiles, quantile_of(all[index].draw(activity))));
      }
    } else {
      GANTRY_FOR_EACH_VECTOR(index, int{kVectors}) {
        ends[index] = all[index].exposed_finish(splat(row), splat(days), all[index].draw(activity));
      }
    }
    return ends;
  }

  /// The same for an activity of each lane's own. `row` holds its row, or when weather does not touch it the
  /// complement of its days; `days` and `draws` are looked up at `index` only by the models that need them.
  [[nodiscard]] HWY_INLINE Ints finish(Ints row, Ints index, const int* days, LaneArray draws) const {
    const Mask sheltered = row < hn::Zero(kInts);
    const Ints standard = after(hn::ShiftLeftSame(hn::IfThenElseZero(sheltered, hn::Not(row)), tick_bits_));
    if (weather_->expected.empty()) return standard;
    const Ints amount = weather_->model == DurationModel::replay ? gather(days, index) : draws.at_each(index);
    return hn::IfThenElse(
        sheltered, standard,
        exposed_finish(hn::IfThenZeroElse(sheltered, row), hn::IfThenZeroElse(sheltered, amount), amount));
  }

  /// In the low `kDrawBits` bits.
  [[nodiscard]] HWY_INLINE Ints draw(int activity) const {
    return hn::ShiftRightSame(bits_[activity >> 1], (activity & 1) * kDrawBits);
  }

 private:
  [[nodiscard]] HWY_INLINE Ints after(Ints duration) const { return hn::Min(now_ + duration, splat(kLastTick)); }

  [[nodiscard]] HWY_INLINE Ints exposed_finish(Ints row, Ints days, Ints draw) const {
    if (weather_->model == DurationModel::replay) return replay(gather(weather_->limits.data, row), days);
    if (weather_->model == DurationModel::drawn) {
      return after(gather(weather_->drawn.data, hn::ShiftLeft<kDurationBits>(row) + quantile_of(draw)));
    }
    return after(sampled_duration(row * splat(kYear) + season_, draw & splat(0xFFFF)));
  }

  HWY_INLINE static Ints quantile_of(Ints draw) {
    return hn::ShiftRight<kDrawBits - kDurationBits>(draw & splat(0xFFFF));
  }

  /// Exact for any day: the estimate of the year is off by one at most.
  HWY_INLINE static Ints day_of_year(Ints day) {
    const Ints year = hn::ConvertTo(kInts, hn::ConvertTo(kFloats, day) * hn::Set(kFloats, 1.0F / kYear));
    Ints rest = day - year * splat(kYear);
    rest = hn::IfThenElse(rest < hn::Zero(kInts), rest + splat(kYear), rest);
    return hn::IfThenElse(rest < splat(kYear), rest, rest - splat(kYear));
  }

  HWY_INLINE static Ints seasonal_duration(Floats spread, Ints draw) {
    const auto middle = hn::ConvertTo(kFloats, draw) + hn::Set(kFloats, 0.5F);
    return hn::Max(splat(1), nearest(middle * hn::Set(kFloats, 1.0F / (1 << kDrawBits)) * spread));
  }

  [[nodiscard]] HWY_INLINE Ints sampled_duration(Ints cell, Ints draw) const {
    if (weather_->model == DurationModel::expected) return gather(weather_->expected.data, cell);
    const auto spread = hn::BitCast(kFloats, gather(weather_->spread.data, cell));
    if (weather_->model == DurationModel::seasonal) return seasonal_duration(spread, draw);
    const Ints level = gather(weather_->shape.data, cell) + hn::ShiftRight<kDrawBits - kQuantileBits>(draw);
    const auto share = hn::BitCast(kFloats, gather(weather_->quantiles.data, level));
    return gather(weather_->shortest.data, cell) + nearest(share * spread);
  }

  [[nodiscard]] HWY_INLINE Ints source(Ints first_day) const {
    const int spell_days = weather_->spell_days;
    const Ints spell = spell_days == 0 ? first_day : (first_day - splat(start_day_ & -kBlockDays)) & splat(-spell_days);
    auto hash = hn::BitCast(kWords, bits_[0]) + hn::BitCast(kWords, spell) * hn::Set(kWords, kBlockStep);
    hash = (hash ^ hn::ShiftRight<16>(hash)) * hn::Set(kWords, kBlockMixFirst);
    hash = (hash ^ hn::ShiftRight<15>(hash)) * hn::Set(kWords, kBlockMixSecond);
    const Ints choice = hn::BitCast(kInts, hn::ShiftRight<32 - kSourceBits>(hash));
    return gather(weather_->sources.data, hn::ShiftLeft<kSourceBits>(day_of_year(first_day)) + choice);
  }

  [[nodiscard]] HWY_INLINE Ints replay(Ints limit, Ints days) const {
    const int* worked = weather_->worked.data;
    const Ints last_day = splat(start_day_ + (kLastTick >> tick_bits_));
    Ints day = day_;
    for (Mask open = hn::And(day<last_day, days> hn::Zero(kInts)); !hn::AllFalse(kInts, open);) {
      const Ints first_day = day & splat(-kBlockDays);
      const Ints from = source(first_day);
      const Ints goal = gather(worked, limit + from + day - first_day) + days;
      const Ints by_end = gather(worked + kBlockDays, limit + from);
      const Mask spills = goal > by_end;
      const Ints done = gather(weather_->completed.data, limit + hn::Min(goal, by_end)) - from;
      day = hn::IfThenElse(open, first_day + hn::IfThenElse(spills, splat(kBlockDays), done), day);
      open = hn::And(open, hn::And(spills, day < last_day));
      days = hn::IfThenElseZero(open, goal - by_end);
    }
    return hn::ShiftLeftSame(hn::Min(day, last_day) - splat(start_day_), tick_bits_);
  }

  const WeatherView* weather_ = nullptr;
  LaneArray bits_{};
  int start_day_ = 0;
  int tick_bits_ = 0;
  Ints now_ = hn::Zero(kInts), day_ = now_, season_ = now_, new_year_ = now_;
};

/// The memory of one vector of simulations.
struct RunMemory {
  LaneArray bits;           ///< [activity / 2]
  LaneArray start, finish;  ///< [activity], and the padding activity.
  LaneArray running;        ///< `running_rows` vectors, for the policy's own use.
  int* scalars;             ///< `scalar_cells`, likewise.
  bool needs_times;         ///< Whether anything reads `start` and `finish` afterwards.

  // Both are upper bounds, with room for rounding up to whole blocks.
  static std::size_t running_rows(const ProjectView& project) {
    return (project.activities + std::size_t{2}) * (project.words + 6) + project.words + 84;
  }
  static std::size_t scalar_cells(const ProjectView& project) {
    return (project.activities + std::size_t{256}) * (project.words + 5 * project.renewables + 19) +
           project.after.activity.size;
  }
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
