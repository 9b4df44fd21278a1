#pragma once

#include <cstring>
#include <vector>

#include "kernels/common/portable.hpp"

namespace gantry::kernels {

/// An uncertain number: `least`, plus `width` times one of the quantiles that begin at `shape`.
struct Spread {
  float least, width;
  int shape;
};

/// The factor of work that has no estimate.
inline constexpr Spread kNoSpread{1, 0, -1};

struct ModeTerms {
  int planned;  ///< Its work, in ticks.
  Spread factor;
  int correlation;  ///< The group whose common factor moves its draw; -1 when it is drawn alone.
};

/// A risk or a driver: one draw in a scenario, for all of its activities.
struct SharedRisk {
  std::uint32_t chance;  ///< Out of `1 << kDrawBits`.
  int scales;            ///< 1 for a driver, whose impacts are factors. A risk's are days.
  Spread cost;
  int cost_event;  ///< When the cost is paid.
};

/// What a risk or a driver does to one activity.
struct Impact {
  int risk;
  Spread size;
};

/// One word of the terms, and its new value.
struct Patch {
  int word;
  std::uint32_t value;
};

/// All that a policy of a batch may change about a timed project, to take a cause away or to buy a response. The
/// network stays as it is, so a change is a few patches and needs no new tables.
struct Terms {
  Table<ModeTerms> modes;
  Table<SharedRisk> risks;
  Table<Impact> impacts;
  Table<int> capacities;  ///< [renewable]
  Table<int> calendars;   ///< [calendar] The one that stands in for it, which is usually itself.
  Table<int> classes;     ///< [weather class] The same; -1 when weather stops nothing.

  template <class Visit>
  GANTRY_SHARED void for_each_table(Visit&& visit) {
    visit(modes);
    visit(risks);
    visit(impacts);
    visit(capacities);
    visit(calendars);
    visit(classes);
  }

  /// The size of all tables, one after another.
  [[nodiscard]] GANTRY_SHARED int words() const {
    int count = 0;
    Terms(*this).for_each_table([&](const auto& table) { count += words_in(table); });
    return count;
  }

  /// The terms as they lie in a copy of those words.
  [[nodiscard]] GANTRY_SHARED Terms copied_to(const std::uint32_t* memory) const {
    Terms copy = *this;
    copy.for_each_table([&](auto& table) {
      table.data = reinterpret_cast<decltype(table.data)>(memory);
      memory += words_in(table);
    });
    return copy;
  }

  /// Appends the patches that give one entry of a table a new value.
  template <class T>
  void change(Table<T> Terms::*member, int index, const T& value, std::vector<Patch>& patches) const {
    constexpr int kWords = sizeof(T) / sizeof(std::uint32_t);
    Terms copy = *this;
    int first = index * kWords;
    bool is_before = true;
    copy.for_each_table([&](const auto& table) {
      is_before = is_before && static_cast<const void*>(&table) != &(copy.*member);
      if (is_before) first += words_in(table);
    });
    std::uint32_t words[kWords];  // NOLINT(modernize-avoid-c-arrays)
    std::uint32_t old[kWords];    // NOLINT(modernize-avoid-c-arrays)
    std::memcpy(words, &value, sizeof value);
    std::memcpy(old, &(this->*member)[index], sizeof value);
    for (int word = 0; word < kWords; ++word) {
      if (words[word] != old[word]) patches.push_back({first + word, words[word]});
    }
  }

  template <class T>
  GANTRY_SHARED static int words_in(const Table<T>& table) {
    return table.size * static_cast<int>(sizeof(T) / sizeof(std::uint32_t));
  }
};

/// The patches of each variant of the terms, as compressed rows. No variant gives a word two values.
struct Variants {
  Table<int> first_patch;  ///< And one more, for the end. Empty when a batch has no variants.
  Table<Patch> patches;

  [[nodiscard]] GANTRY_SHARED Table<Patch> of(int variant) const {
    return {patches.data + first_patch[variant], first_patch[variant + 1] - first_patch[variant]};
  }

  template <class Visit>
  void for_each_table(Visit&& visit) {
    visit(first_patch);
    visit(patches);
  }
};

}  // namespace gantry::kernels
