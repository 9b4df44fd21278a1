#pragma once

#include <algorithm>

#include "kernels/cpu/simulate/list_tables-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// The lists of two policies as tables of 16 bytes. One shuffle reads the first's for each byte in the lower half of a
/// vector, and the second's in the upper half. Sets of positions are in groups of eight bits.
struct ByteTables {
  static constexpr int kResources = 4;
  static constexpr int kRowCells = 16;
  static constexpr int kMostPositions = 256;
  static constexpr int kMostGroups = kMostPositions / 8;
  static constexpr int kMostPlanes = 8;
  using Row = std::array<std::uint8_t, kRowCells>;
  template <class T>
  using Halves = std::array<T, 2>;

  /// Positions and free amounts must fit in a byte, and a demand in half of one.
  static bool suit(const ProjectView& project) {
    return project.activities < kMostPositions && project.renewables <= kResources &&
           std::ranges::all_of(project.capacity, [](int capacity) { return capacity <= UINT8_MAX; }) &&
           std::ranges::all_of(project.demand, [](int demand) { return demand < kRowCells; });
  }

  ByteTables(const ProjectView& tables, const WeatherView& weather, const Halves<Slot>& slots, int* scalars)
      : project(tables), groups(ceil_div(project.activities, 8)), lists(lists_of(project, weather, slots, scalars)) {
    for (int half = 0; half < 2; ++half) {
      for (int block = 0; block * kRowCells < groups; ++block)
        std::fill_n(successors[block][half].begin(), project.activities + 1, Row{});
      for (int position = 0; position < project.activities; ++position) {
        const int activity = slots[half].list[position];
        add_demands(half, position, project.first_mode[activity] + slots[half].choice[activity]);
        add_links(half, position, project.before.of(activity));
      }
    }
  }

  const ProjectView& project;
  int groups;
  int planes = 1;  ///< The binary digits of the largest number of predecessors.
  Halves<ListTables> lists;
  /// [group][resource][half][amount that is free]
  alignas(32) std::array<std::array<Halves<Row>, kResources>, kMostGroups> too_large{};
  /// [position / 16][pair of resources][half][position % 16] Four bits for each resource.
  alignas(32) std::array<std::array<Halves<Row>, kResources / 2>, kMostPositions / kRowCells> demands{};
  /// [group / 16][half][position][group % 16]
  std::array<Halves<std::array<Row, kMostPositions>>, kMostGroups / kRowCells> successors;
  /// [group][plane][half] One digit of each position's number of predecessors.
  std::array<std::array<Halves<std::uint8_t>, kMostPlanes>, kMostGroups> predecessors{};

 private:
  static Halves<ListTables> lists_of(const ProjectView& project, const WeatherView& weather, const Halves<Slot>& slots,
                                     int* scalars) {
    const ListTables first(project, weather, slots[0], scalars);
    return {first, ListTables(project, weather, slots[1], first.end)};
  }

  static std::uint8_t bit_of(int position) { return static_cast<std::uint8_t>(1U << position % 8); }

  void add_demands(int half, int position, int mode) {
    const hn::CappedTag<std::uint8_t, kRowCells> row;
    const int* const amounts = project.demand.row(mode, project.renewables);
    for (int resource = 0, end = project.renewables; resource < end; ++resource) {
      const auto amount = static_cast<std::uint8_t>(amounts[resource]);
      demands[position / kRowCells][resource / 2][half][position % kRowCells] |= amount << resource % 2 * 4;
      std::uint8_t* const sets = too_large[position / 8][resource][half].data();
      hn::StoreU(hn::LoadU(row, sets) | hn::IfThenElseZero(hn::FirstN(row, amount), hn::Set(row, bit_of(position))),
                 row, sets);
    }
  }

  void add_links(int half, int position, Table<int> before) {
    const int group = position / 8;
    for (const int predecessor : before)
      successors[group / kRowCells][half][lists[half].position_of[predecessor]][group % kRowCells] |= bit_of(position);
    planes = std::max(planes, static_cast<int>(std::bit_width(static_cast<unsigned>(before.size))));
    // No branch on the digits, which would be mispredicted.
    for (int plane = 0; plane < planes; ++plane)
      predecessors[group][plane][half] |= (before.size >> plane & 1) << position % 8;
  }
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
