#if defined(GANTRY_LIST_TABLES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef GANTRY_LIST_TABLES_INL
#undef GANTRY_LIST_TABLES_INL
#else
#define GANTRY_LIST_TABLES_INL
#endif

#include "kernels/cpu/simulate/blocks-inl.hpp"
#include "kernels/cpu/simulate/scenarios-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace gantry::kernels::cpu::HWY_NAMESPACE {

/// A policy's activities by their position in its list, and one more that idle lanes use: it needs and frees nothing.
struct ListTables {
  int stride;
  int *position_of, *activity, *row, *days, *demand, *end;

  ListTables(const ProjectView& project, const WeatherView& weather, Slot slot, int* memory)
      : stride(blocks_of(project) * kBlockPositions),
        position_of(memory),
        activity(position_of + stride),
        row(activity + stride),
        days(row + stride),
        demand(days + stride),
        end(demand + std::ptrdiff_t{project.words} * stride) {
    const int count = project.activities;
    for (int position = 0; position < count; ++position) {
      const int own = activity[position] = slot.list[position];
      const int mode = project.first_mode[own] + slot.choice[own];
      position_of[own] = position;
      days[position] = project.duration[mode];
      row[position] = weather.row[mode] < 0 ? ~days[position] : weather.row[mode];
      for (int word = 0; word < project.words; ++word) {
        demands(word)[position] = static_cast<int>(project.packed.row(mode, project.words)[word]);
      }
    }
    activity[count] = count + 1;
    row[count] = ~0;
    days[count] = 0;
    for (int word = 0; word < project.words; ++word) std::fill(demands(word) + count, demands(word) + stride, 0);
  }

  [[nodiscard]] int* demands(int word) const { return demand + std::ptrdiff_t{word} * stride; }
};

}  // namespace gantry::kernels::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
