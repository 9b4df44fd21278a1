#pragma once

#include "kernels/common/survey/review.hpp"

namespace gantry::kernels {

/// The percentiles of each row that a survey gives: the 5th, the 10th, and so on to the 95th.
inline constexpr int kPercentileStep = 5;
inline constexpr int kPercentiles = 100 / kPercentileStep - 1;

/// The first scenarios, whose range of each row the bins divide. No block of a survey is smaller, but for the last.
inline constexpr int kPilotScenarios = 256;

struct Bin {
  int count;
  int latest;
};

struct RowRange {
  int first;
  float bins_a_tick;
};

/// The counts of a survey. They stand in for the times of all scenarios, which would not fit in memory. A percentile is
/// the latest time in the bin that holds it: always a time that occurred, never too early, and late by less than a bin.
/// Each function works on one row, so that threads can share them out.
struct Tally {
  int rows = 0;
  int bins = 0;  ///< Of each row.
  RowRange* ranges = nullptr;
  Bin* cells = nullptr;
  int* met = nullptr;          ///< [row][mark]
  int* critical = nullptr;     ///< [bit] Of the tile's rows of bits: the scenarios in which it was set.
  int* percentiles = nullptr;  ///< [row][percentile]

  static int bins_for(int rows) {
    constexpr int kCells = 1 << 22;
    constexpr int kFewest = 128;
    constexpr int kMost = 4096;
    return smaller(larger(kCells / rows, kFewest), kMost);
  }

  /// Adds a block of scenarios. The first block opens the bins.
  GANTRY_SHARED void count_row(int row, const TileLayout& layout, const SurveyView& survey, const int* tiles,
                               int scenarios, bool is_first) const {
    const int* const times = tiles + std::ptrdiff_t{row} * kTile;
    Bin* const own = cells + std::ptrdiff_t{row} * bins;
    if (is_first) open(row, times, layout.cells(), smaller(scenarios, kPilotScenarios));
    const RowRange range = ranges[row];
    const auto last_bin = static_cast<float>(bins - 1);
    const int first_mark = survey.marks[row * SurveyView::kMarks];
    const int second_mark = survey.marks[row * SurveyView::kMarks + 1];
    int met_first = 0;
    int met_second = 0;
    for (int first = 0; first < scenarios; first += kTile) {
      const int* const tile = times + first / kTile * layout.cells();
      const int lanes = smaller(kTile, scenarios - first);
      int places[kTile];  // NOLINT(modernize-avoid-c-arrays)
      // Over a whole tile, so that it becomes vector code. Spare lanes hold any old times.
      for (int lane = 0; lane < kTile; ++lane) {
        const float place = (static_cast<float>(tile[lane]) - static_cast<float>(range.first)) * range.bins_a_tick;
        places[lane] = static_cast<int>(smaller(larger(place, 0.0F), last_bin));
        met_first += static_cast<int>(lane < lanes) & static_cast<int>(tile[lane] <= first_mark);
        met_second += static_cast<int>(lane < lanes) & static_cast<int>(tile[lane] <= second_mark);
      }
      for (int lane = 0; lane < lanes; ++lane) {
        Bin& bin = own[places[lane]];
        ++bin.count;
        bin.latest = larger(bin.latest, tile[lane]);
      }
    }
    met[row * SurveyView::kMarks] += met_first;
    met[row * SurveyView::kMarks + 1] += met_second;
  }

  /// The same for one of the tile's words of bits.
  GANTRY_SHARED void count_bits(int word, const TileLayout& layout, int* tiles, int scenarios, bool is_first) const {
    for (int bit = 0; bit < 32 && is_first; ++bit) critical[word * 32 + bit] = 0;
    for (int scenario = 0; scenario < scenarios; ++scenario) {
      auto bits = static_cast<std::uint32_t>(times_of(tiles, layout.rows, scenario)[layout.critical + word]);
      for (; bits != 0; bits &= bits - 1) ++critical[word * 32 + lowest_bit32(bits)];
    }
  }

  GANTRY_SHARED void read_percentiles(int row, int scenarios) const {
    const Bin* bin = cells + std::ptrdiff_t{row} * bins;
    std::int64_t counted = bin->count;
    for (int index = 0; index < kPercentiles; ++index) {
      while (100 * counted < std::int64_t{scenarios} * (index + 1) * kPercentileStep) counted += (++bin)->count;
      percentiles[row * kPercentiles + index] = bin->latest;
    }
  }

 private:
  GANTRY_SHARED void open(int row, const int* times, std::ptrdiff_t tile_cells, int scenarios) const {
    int first = kNever;
    int last = 0;
    for (int scenario = 0; scenario < scenarios; ++scenario) {
      const int time = times[scenario / kTile * tile_cells + scenario % kTile];
      first = smaller(first, time);
      last = larger(last, time);
    }
    // The outer bins are left for what lies beyond this range.
    const int margin = (last - first) / (bins - 4) + 1;
    ranges[row] = {first - margin, static_cast<float>(bins - 1) / static_cast<float>(last - first + 2 * margin + 1)};
    for (int bin = 0; bin < bins; ++bin) cells[std::ptrdiff_t{row} * bins + bin] = {0, 0};
    for (int mark = 0; mark < SurveyView::kMarks; ++mark) met[row * SurveyView::kMarks + mark] = 0;
  }
};

}  // namespace gantry::kernels
