#if defined(GANTRY_TILE_MAPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_TILE_MAPS_INL
#undef GANTRY_TILE_MAPS_INL
#else
#define GANTRY_TILE_MAPS_INL
#endif

#include "kernels/cpu/timed/timed.hpp"
#include "kernels/cpu/vectors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

constexpr int kTileVectors = kTile / kLanes;

/// A value for each scenario of a tile.
using Row = std::array<Ints, kTileVectors>;

#define GANTRY_FOR_TILE(index) GANTRY_FOR_EACH_VECTOR(index, kTileVectors)

HWY_INLINE Row load_row(const int* cells) {
  Row row;
  GANTRY_FOR_TILE(part) row[part] = load(cells + part * kLanes);
  return row;
}

HWY_INLINE void store_row(const Row& row, int* cells) { GANTRY_FOR_TILE(part) store(row[part], cells + part * kLanes); }

HWY_INLINE bool is_below(const Row& row, int end) {
  Ints most = row[0];
  GANTRY_FOR_TILE(part) most = hn::Max(most, row[part]);
  return hn::AllTrue(kInts, most < splat(end));
}

HWY_INLINE bool is_from(const Row& row, int first) {
  Ints least = row[0];
  GANTRY_FOR_TILE(part) least = hn::Min(least, row[part]);
  return hn::AllFalse(kInts, least < splat(first));
}

/// A time as whole cells and what is left over.
struct Divided {
  Ints cell, rest;
};

/// Division by a table's grain. The product falls a little short, so it is right or one too small.
class Grain {
 public:
  explicit Grain(int grain)
      : grain_(splat(grain)), reciprocal_(hn::Set(kFloats, 0.9999997F / static_cast<float>(grain))) {}

  [[nodiscard]] HWY_INLINE Divided divide(Ints time) const {
    const Ints cell = truncated(hn::ConvertTo(kFloats, time) * reciprocal_);
    const Ints rest = time - cell * grain_;
    const Ints too_small = hn::VecFromMask(kInts, rest > grain_ - splat(1));
    return {cell - too_small, rest - (grain_ & too_small)};
  }

 private:
  Ints grain_;
  Floats reciprocal_;
};

/// A cell of a forward map holds twice the amount before it, plus 1 if the amount grows within it.
HWY_INLINE Ints amount_at(Ints cell, Ints rest) {
  return hn::ShiftRight<1>(cell) + (rest & (hn::Zero(kInts) - (cell & splat(1))));
}

/// A `Clock`, for a tile.
class TileClock {
 public:
  TileClock(const SweepProgram& program, const TimingView& timing, int calendar)
      : layout_(program.calendars[calendar]), cells_(program.cells.data), timing_(timing), calendar_(calendar) {}

  HWY_INLINE void to_work(Row& row) const {
    GANTRY_FOR_TILE(part) row[part] = hn::Max(row[part], hn::Zero(kInts));
    if (HWY_UNLIKELY(!is_below(row, layout_.time_end))) return lane_by_lane(row, true);
    const Grain grain(layout_.grain);
    GANTRY_FOR_TILE(part) {
      const Divided time = grain.divide(row[part]);
      row[part] = amount_at(gather(cells_ + layout_.by_time, time.cell), time.rest);
    }
  }

  /// With a `last_tick` of 1 it gives when the work is done, and with 0 when more goes on.
  HWY_INLINE void to_moment(Row& row, int last_tick) const {
    Row work;
    GANTRY_FOR_TILE(part) work[part] = hn::Max(row[part] - splat(last_tick), hn::Zero(kInts));
    if (HWY_LIKELY(is_below(work, layout_.work_end))) {
      const Grain grain(layout_.grain);
      GANTRY_FOR_TILE(part) work[part] = work[part] + gather(cells_ + layout_.by_work, grain.divide(work[part]).cell);
    } else {
      lane_by_lane(work, false);
    }
    GANTRY_FOR_TILE(part) {
      row[part] =
          hn::IfThenZeroElse(row[part] < splat(last_tick), hn::Min(work[part] + splat(last_tick), splat(kLastTick)));
    }
  }

 private:
  /// Beyond the cells.
  HWY_INLINE void lane_by_lane(Row& row, bool to_work) const {
    std::array<int, kTile> lanes;
    store_row(row, lanes.data());
    convert(lanes, to_work);
    row = load_row(lanes.data());
  }

  HWY_NOINLINE void convert(std::array<int, kTile>& lanes, bool to_work) const {
    const Clock clock = timing_.clock(calendar_);
    for (int& lane : lanes) lane = to_work ? clock.worked(smaller(lane, kLastTick)) : clock.start_at(lane);
  }

  const CalendarCells& layout_;
  const int* cells_;
  const TimingView& timing_;
  int calendar_;
};

/// A `WorkableTime` for a tile, as tables that all activities and all policies share. Both conversions return false
/// when a scenario lies outside them.
class TileWeather {
 public:
  TileWeather(const SweepProgram& program, const SweepTask& task, int calendar, int weather_class)
      : layout_(program.calendars[calendar]),
        days_(program.cells.data + layout_.day_of),
        task_(task),
        map_(map_for(task.scenarios, calendar, weather_class)) {}

  HWY_INLINE bool to_workable(Row& row) {
    GANTRY_FOR_TILE(part) row[part] = hn::Max(row[part], hn::Zero(kInts));
    if (HWY_UNLIKELY(map_.first_cell > layout_.day_cells || !is_from(row, map_.first_cell * layout_.day_grain))) {
      std::array<int, kTile> lanes;
      store_row(row, lanes.data());
      if (!begin_before(std::ranges::min(lanes))) return false;
    }
    while (HWY_UNLIKELY(!is_below(row, map_.end_cell * layout_.day_grain))) {
      if (!grow()) return false;
    }
    const Grain grain(layout_.day_grain);
    GANTRY_FOR_TILE(part) {
      const Divided work = grain.divide(row[part]);
      row[part] = amount_at(gather(map_.by_working.data(), place_of(work.cell, part)), work.rest);
    }
    return true;
  }

  HWY_INLINE bool to_working(Row& row, int last_tick) {
    Row work;
    GANTRY_FOR_TILE(part) work[part] = hn::Max(row[part] - splat(last_tick), hn::Zero(kInts));
    for (;;) {
      Row excess = load_row(map_.workable.data());
      GANTRY_FOR_TILE(part) excess[part] = work[part] - excess[part];
      if (HWY_LIKELY(is_below(excess, 0))) break;
      if (!grow()) return false;
    }
    const Grain grain(layout_.day_grain);
    GANTRY_FOR_TILE(part) {
      const Ints lost = gather(map_.by_workable.data(), place_of(grain.divide(work[part]).cell, part));
      row[part] = hn::IfThenZeroElse(row[part] < splat(last_tick), row[part] + lost);
    }
    return true;
  }

 private:
  HWY_INLINE static Ints place_of(Ints cell, int part) {
    return hn::ShiftLeft<std::countr_zero(unsigned{kTile})>(cell) + hn::Iota(kInts, part * kLanes);
  }

  static WeatherMap& map_for(TileScenarios& tile, int calendar, int weather_class) {
    for (WeatherMap& map : tile.maps) {
      if (map.calendar == calendar && map.weather_class == weather_class) return map;
    }
    return tile.maps.emplace_back(WeatherMap{calendar, weather_class});
  }

  /// Returns false if the map was in use, so that what was found with it is void.
  HWY_NOINLINE bool begin_before(int work) {
    // With room to spare, so that it seldom moves again.
    constexpr int kSpareCells = 8;
    map_.first_cell = std::clamp(work / layout_.day_grain - kSpareCells, 0, layout_.day_cells);
    const bool was_in_use = std::exchange(map_.end_cell, 0) > 0;
    task_.scenarios.has_moved_a_map = was_in_use;
    return !was_in_use;
  }

  /// The first of the project's days in a block of weather.
  [[nodiscard]] int first_day_of(int block) const {
    return std::max(0, block * kBlockDays - task_.scenarios.first_day % kBlockDays);
  }

  /// A bit for each day of a block, from that first.
  [[nodiscard]] Row workable_days(int block) const {
    TileScenarios& tile = task_.scenarios;
    const std::size_t first = static_cast<std::size_t>(block) * kTile;
    if (tile.record_days.size() <= first) tile.record_days.resize(first + kTile, -1);
    int* const record_days = &tile.record_days[first];
    if (record_days[0] < 0) {
      for (int lane = 0; lane < kTile; ++lane) {
        Scenario::Block unknown;
        record_days[lane] =
            tile.scenarios[lane].record_day(task_.batch.weather, tile.first_day + first_day_of(block), unknown);
      }
    }
    std::array<int, kTile> days;
    for (int lane = 0; lane < kTile; ++lane) {
      days[lane] = static_cast<int>(task_.tables.workable_days(map_.weather_class, record_days[lane]));
    }
    return load_row(days.data());
  }

  /// Adds the cells of the next block of days.
  HWY_NOINLINE bool grow() {
    if (map_.end_cell == 0) {
      map_.end_cell = map_.first_cell;
      map_.workable.fill(map_.first_cell * layout_.day_grain);
    }
    if (map_.end_cell == layout_.day_cells) return false;
    const int block = (days_[map_.end_cell] + task_.scenarios.first_day % kBlockDays) / kBlockDays;
    int end = map_.end_cell;
    while (end < layout_.day_cells && days_[end] < first_day_of(block + 1)) ++end;
    if (const std::size_t size = static_cast<std::size_t>(end) * kTile; map_.by_working.size() < size) {
      map_.by_working.resize(size + size / 2);
      map_.by_workable.resize(size + size / 2);
    }
    const Row days = workable_days(block);
    const int first_day = first_day_of(block);
    const int grain = layout_.day_grain;
    int* const by_working = map_.by_working.data();
    int* const by_workable = map_.by_workable.data();
    for (int part = 0; part < kTileVectors; ++part) {
      Ints workable = load(&map_.workable[part * kLanes]);
      Ints place = place_of(Grain(grain).divide(workable).cell, part);
      for (int cell = map_.end_cell; cell < end; ++cell) {
        const Ints works = hn::ShiftRightSame(days[part], days_[cell] - first_day) & splat(1);
        store(workable + workable + works, by_working + std::ptrdiff_t{cell} * kTile + part * kLanes);
        // What a lost cell writes, the next workable one overwrites.
        hn::ScatterIndex(splat(cell * grain) - workable, kInts, by_workable, place);
        const Ints all_bits = hn::Zero(kInts) - works;
        workable = workable + (splat(grain) & all_bits);
        place = place + (splat(kTile) & all_bits);
      }
      store(workable, &map_.workable[part * kLanes]);
    }
    map_.end_cell = end;
    return true;
  }

  const CalendarCells& layout_;
  const int* days_;
  const SweepTask& task_;
  WeatherMap& map_;
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
