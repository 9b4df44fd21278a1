#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <vector>

#include "kernels/common/sweep/program.hpp"

namespace gantry::kernels {
namespace {

using enum Operation;

/// In what a time is counted. Each scale is converted to and from the one before it.
enum Scale : int { kMoment, kWorking, kWorkable, kScales };

/// The calendar that never stops, whose working time is the moment itself.
constexpr int kAlways = 0;

/// The time in which an activity's work is a plain sum.
struct Domain {
  Scale scale = kMoment;
  int calendar = kAlways;
  int weather_class = -1;

  auto operator<=>(const Domain&) const = default;

  /// The finest scale on which both count alike.
  [[nodiscard]] Scale shared_with(const Domain& other) const {
    if (calendar != other.calendar) return kMoment;
    return std::min({scale, other.scale, weather_class == other.weather_class ? kWorkable : kWorking});
  }
};

struct Step {
  Domain domain;
  bool by_rules = false;  ///< Whether its work is no sum in any domain.
  bool is_instant = false;
  bool needs_release = true;
  bool may_end_last = true;
  std::array<unsigned, 2> wanted{};  ///< For its start and its finish: a bit for each scale on which a link reads it.
};

/// Writes a program whose slots are names, and then gives the names slots as a compiler gives out registers.
class SweepCompiler {
 public:
  SweepCompiler(const ProjectView& project, const WeatherView& weather, const SweepKind& kind,
                const SweepProgram& calendars)
      : project_(project),
        timing_(project.timing),
        weather_(weather),
        kind_(kind),
        program_(calendars),
        steps_(project.activities),
        goals_(2 * steps_.size()),
        is_costed_(steps_.size()) {
    for (const Goal& goal : timing_.goals) goals_[goal.event].push_back(goal.due);
    for (const int activity : weather.costed) is_costed_[activity] = kind.taken_row > 0;
  }

  SweepProgram run(Store& store) {
    for (int activity = 0; activity < project_.activities; ++activity) choose_domain(activity);
    for (int activity = 0; activity < project_.activities; ++activity) study_links(activity);
    choose_exchange();
    for (const Step& step : steps_) {
      if (step.may_end_last) end_names_.emplace(end_domain(step), kFirstEndName + end_names_.size());
    }
    first_activity_name_ = kFirstEndName + static_cast<int>(end_names_.size());

    put(clear);
    for (const auto& [domain, name] : end_names_) put(Operation::store, name);
    std::vector<int> parts;
    for (int position = 0; position < project_.activities; ++position) {
      if (kind_.policy_links) parts.push_back(static_cast<int>(code_.size()));
      add_activity(kind_.policy_links ? position : timing_.order[position]);
    }
    if (kind_.policy_links) parts.push_back(static_cast<int>(code_.size()));
    add_closing();

    if (kind_.policy_links) {
      give_each_name_a_slot();
    } else {
      share_slots();
    }
    program_.instructions = store.keep(std::move(code_));
    program_.parts = store.keep(std::move(parts));
    return program_;
  }

 private:
  static constexpr int kSpareName = 0, kHeldName = 1, kFirstEndName = 2;

  [[nodiscard]] int exchange_name(int activity) const { return first_activity_name_ + activity; }
  [[nodiscard]] int name_of(int event, Scale scale) const {
    return exchange_name(project_.activities) + event * kScales + scale;
  }
  [[nodiscard]] bool has_impacts(int activity) const {
    return !weather_.terms.impacts.empty() &&
           weather_.risks.first_impact[activity] < weather_.risks.first_impact[activity + 1];
  }
  [[nodiscard]] bool trades_resources(int activity) const {
    return kind_.policy_links &&
           timing_.first_need[project_.first_mode[activity]] < timing_.first_need[project_.first_mode[activity + 1]];
  }

  /// Nothing when the mode's work is no sum in any domain.
  [[nodiscard]] std::optional<Domain> domain_of(int activity, int mode) const {
    const int calendar = timing_.modes[mode].calendar;
    const Domain working{calendar == kAlways ? kMoment : kWorking, calendar};
    if (project_.duration[mode] == 0) return has_impacts(activity) ? std::nullopt : std::optional(working);
    if (weather_.model == DurationModel::drawn || weather_.row[mode] < 0) return working;
    const bool is_daily = weather_.model == DurationModel::replay && weather_.stopped_hours.empty();
    const bool can_pause = weather_.unbroken.empty() || weather_.unbroken[mode] == 0;
    // Workable time forgets how long an activity waited for the weather, which its costs depend on.
    if (!kind_.weather_maps || !is_daily || !can_pause || is_costed_[activity] ||
        program_.calendars[calendar].day_grain == 0)
      return std::nullopt;
    return Domain{kWorkable, calendar, weather_.weather_class[weather_.row[mode]]};
  }

  void choose_domain(int activity) {
    Step& step = steps_[activity];
    const int first = project_.first_mode[activity];
    const std::optional<Domain> domain = domain_of(activity, first);
    step.is_instant = project_.duration[first] == 0;
    step.by_rules = !domain;
    for (int mode = first + 1; mode < project_.first_mode[activity + 1]; ++mode) {
      step.by_rules =
          step.by_rules || domain_of(activity, mode) != domain || (project_.duration[mode] == 0) != step.is_instant;
    }
    if (!step.by_rules) step.domain = *domain;
  }

  /// The scale on which a link reads its event. A lag is added in the working time of its own calendar.
  [[nodiscard]] Scale source_scale(const TimedLink& link, int activity) const {
    const Domain& from = steps_[link.event / 2].domain;
    if (link.lag == 0) return from.shared_with(steps_[activity].domain);
    return link.calendar != kAlways && link.calendar == from.calendar ? kWorking : kMoment;
  }

  void study_links(int activity) {
    for (const TimedLink& link : timing_.links_of(activity)) {
      const int predecessor = link.event / 2;
      steps_[predecessor].wanted[link.event % 2] |= 1U << source_scale(link, activity);
      if (link.role != LinkRole::start || link.lag < 0) continue;
      if (link.event % 2 == 1) steps_[predecessor].may_end_last = false;
      if (timing_.activities[predecessor].release >= timing_.activities[activity].release)
        steps_[activity].needs_release = false;
    }
  }

  /// Resource links may join any two activities, so they read the ends on a scale that all of those share.
  void choose_exchange() {
    const Domain* first = nullptr;
    for (int activity = 0; activity < project_.activities; ++activity) {
      if (!trades_resources(activity)) continue;
      if (first == nullptr) first = &steps_[activity].domain;
      exchange_ = std::min(exchange_, first->shared_with(steps_[activity].domain));
    }
  }

  /// A milestone's time is a start, which the closing would take for a finish.
  [[nodiscard]] static Domain end_domain(const Step& step) { return step.is_instant ? Domain{} : step.domain; }

  void put(Operation operation, int index = 0, int value = 0) {
    code_.push_back({operation, static_cast<unsigned>(index), value});
  }

  void convert_down(const Domain& domain, int from) {
    if (from == kWorking) put(to_workable, domain.calendar, domain.weather_class);
    if (from == kMoment && domain.calendar != kAlways) put(to_work, domain.calendar);
  }

  void convert_up(const Domain& domain, int from, bool as_finish) {
    if (from == kWorkable) put(as_finish ? workable_finish : workable_start, domain.calendar, domain.weather_class);
    if (from == kWorking && domain.calendar != kAlways) put(to_moment, domain.calendar, as_finish ? 1 : 0);
  }

  /// Raises `time` to a slot, or loads it if `time` holds nothing yet.
  void read(int name, int lag, bool& has_time) {
    put(has_time ? raise : load, name, lag);
    has_time = true;
  }

  /// The scale on which a link's bound can be compared, with no more conversion than its lag needs.
  [[nodiscard]] Scale target_scale(const TimedLink& link, int activity) const {
    if (link.lag == 0) return source_scale(link, activity);
    return link.calendar != kAlways && link.calendar == steps_[activity].domain.calendar ? kWorking : kMoment;
  }

  void read_link(const TimedLink& link, int activity, bool& has_time) {
    const Scale source = source_scale(link, activity);
    const Scale target = target_scale(link, activity);
    const int name = name_of(link.event, source);
    if (link.lag == 0 || link.calendar == kAlways || (source == kWorking && target == kWorking))
      return read(name, link.lag, has_time);
    if (has_time) put(Operation::store, kSpareName);
    put(load, name, source == kWorking ? link.lag : 0);
    if (source == kMoment) {
      put(to_work, link.calendar);
      put(add, 0, link.lag);
    }
    if (target == kMoment) put(to_moment, link.calendar, link.lag > 0 ? 1 : 0);
    if (has_time) put(raise, kSpareName);
    has_time = true;
  }

  /// Leaves the bound on one end in `time`, in the activity's domain. Returns whether there is any.
  bool add_bound(int activity, LinkRole role) {
    const Step& step = steps_[activity];
    const TimedActivity& own = timing_.activities[activity];
    const bool is_start = role == LinkRole::start;
    bool has_time = false;
    const auto start_from_nothing = [&] {
      if (!has_time) put(clear);
      has_time = true;
    };
    for (int scale = kMoment; scale <= step.domain.scale; ++scale) {
      if (has_time) convert_down(step.domain, scale - 1);
      for (const TimedLink& link : timing_.links_of(activity)) {
        if (link.role == role && target_scale(link, activity) == scale) read_link(link, activity, has_time);
      }
      if (scale == std::min(step.domain.scale, kWorking) && (is_start ? step.needs_release : own.finish_release > 0)) {
        start_from_nothing();
        put(release, step.domain.calendar, is_start ? own.release : own.finish_release);
      }
      if (is_start && scale == exchange_ && trades_resources(activity)) {
        start_from_nothing();
        put(take_links, activity);
      }
    }
    return has_time;
  }

  /// Hands on the event in `time`, on each scale that something reads. `time` is lost, unless it is a start.
  void add_outputs(int activity, int event) {
    const Step& step = steps_[activity];
    const bool is_finish = event % 2 == 1;
    const bool gives = is_finish && trades_resources(activity);
    const bool may_end = is_finish && step.may_end_last;
    unsigned wanted = step.wanted[event % 2];
    if (kind_.keeps_times || !goals_[event].empty()) wanted |= 1U << kMoment;
    if (gives) wanted |= 1U << exchange_;
    if (may_end) wanted |= 1U << end_domain(step).scale;
    if (wanted == 0) return;

    const int coarsest = lowest_bit32(wanted);
    const bool restores = !is_finish && coarsest < step.domain.scale;
    if (restores) put(Operation::store, kSpareName);
    for (int scale = step.domain.scale; scale >= coarsest; --scale) {
      if (scale < step.domain.scale) convert_up(step.domain, scale + 1, is_finish && !step.is_instant);
      if (may_end && scale == end_domain(step).scale) put(keep_latest, end_names_.at(end_domain(step)));
      if (gives && scale == exchange_) put(Operation::store, exchange_name(activity));
      if ((step.wanted[event % 2] >> scale & 1) != 0) put(Operation::store, name_of(event, static_cast<Scale>(scale)));
    }
    for (const int due : goals_[event]) put(count_lateness, 0, due);
    if (kind_.keeps_times) put(emit, event);
    if (!is_finish && is_costed_[activity] && !step.by_rules) put(emit, kind_.taken_row + activity);
    if (restores) put(load, kSpareName);
  }

  /// Finished work and levels of effort have one date in every scenario, and nothing waits for them.
  [[nodiscard]] bool is_settled(int activity) const {
    const Step& step = steps_[activity];
    return step.is_instant && !step.by_rules && step.domain.scale == kMoment && timing_.links_of(activity).empty() &&
           timing_.followers.of(activity).empty() && goals_[2 * activity].empty() && goals_[2 * activity + 1].empty();
  }

  void add_activity(int activity) {
    const Step& step = steps_[activity];
    if (!kind_.keeps_times && is_settled(activity)) {
      const TimedActivity& own = timing_.activities[activity];
      settled_end_ = std::max({settled_end_, own.release, own.finish_release});
      return;
    }
    const bool bounds_finish = add_bound(activity, LinkRole::finish);
    const bool keeps_bound = bounds_finish && step.is_instant && !step.by_rules;
    if (bounds_finish) put(keeps_bound ? Operation::store : hold, kHeldName);
    add_bound(activity, LinkRole::start);
    const bool is_simple = !step.by_rules && (!bounds_finish || step.is_instant);
    if (step.by_rules) {
      program_.follows_rules = true;
      put(by_rules, activity, bounds_finish ? 1 : 0);
    } else if (bounds_finish && step.is_instant) {
      put(raise, kHeldName);
    } else if (bounds_finish) {
      put(meet_finish, activity);
    }
    add_outputs(activity, 2 * activity);
    if (!is_simple) {
      put(add_work);
    } else if (!step.is_instant) {
      put(work, activity);
    }
    add_outputs(activity, 2 * activity + 1);
  }

  void add_closing() {
    put(clear);
    put(release, kAlways, settled_end_);
    for (const auto& [domain, name] : end_names_) {
      put(Operation::store, kSpareName);
      put(load, name);
      for (int scale = domain.scale; scale > kMoment; --scale) convert_up(domain, scale, true);
      put(raise, kSpareName);
    }
  }

  static bool uses_a_slot(Operation operation) {
    return operation == load || operation == raise || operation == Operation::store || operation == keep_latest;
  }

  /// A policy's own order gives no time at which a slot is surely free again.
  void give_each_name_a_slot() {
    program_.first_end_slot = exchange_name(0);
    program_.slots = exchange_name(project_.activities);
    std::vector<int> slots(name_of(2 * project_.activities, kMoment), -1);
    for (Instruction& instruction : code_) {
      if (!uses_a_slot(instruction.operation) || instruction.index < static_cast<unsigned>(name_of(0, kMoment)))
        continue;
      int& slot = slots[instruction.index];
      if (slot < 0) slot = program_.slots++;
      instruction.index = slot;
    }
  }

  /// An activity that comes straight after its predecessor finds the time still in the register.
  void drop_needless_loads() {
    std::vector<Instruction> kept;
    for (const Instruction& next : code_) {
      const bool is_there = next.operation == load && next.value == 0 && !kept.empty() &&
                            kept.back().operation == Operation::store && kept.back().index == next.index;
      if (!is_there) kept.push_back(next);
    }
    code_ = std::move(kept);
  }

  /// Each time has a slot from its store until its last use.
  void share_slots() {
    constexpr int kShortLife = 64;
    drop_needless_loads();
    std::vector<int> last_use(name_of(2 * project_.activities, kMoment));
    for (int place = 0; place < std::ssize(code_); ++place) {
      if (uses_a_slot(code_[place].operation)) last_use[code_[place].index] = place;
    }
    std::vector<int> slots(last_use.size(), -1);
    slots[kSpareName] = kSpareName;
    slots[kHeldName] = kHeldName;
    std::array<std::vector<int>, 2> free;  // The hot slots, and the others.
    for (int slot = kHotSlots - 1; slot >= kFirstEndName; --slot) free[0].push_back(slot);
    program_.slots = kHotSlots;
    std::vector<Instruction> kept;
    for (int place = 0; place < std::ssize(code_); ++place) {
      Instruction instruction = code_[place];
      if (const int name = instruction.index; uses_a_slot(instruction.operation) && name >= kFirstEndName) {
        const int life = last_use[name] - place;
        if (slots[name] < 0 && life == 0) continue;  // Nothing reads this store.
        if (slots[name] < 0) {
          std::vector<int>& pool = free[life <= kShortLife && !free[0].empty() ? 0 : 1];
          if (pool.empty()) pool.push_back(program_.slots++);
          slots[name] = pool.back();
          pool.pop_back();
        }
        instruction.index = slots[name];
        if (life == 0) free[slots[name] < kHotSlots ? 0 : 1].push_back(slots[name]);
      }
      kept.push_back(instruction);
    }
    code_ = std::move(kept);
  }

  const ProjectView& project_;
  const TimingView& timing_;
  const WeatherView& weather_;
  SweepKind kind_;
  SweepProgram program_;
  std::vector<Step> steps_;
  std::vector<std::vector<int>> goals_;  ///< [event]
  std::vector<bool> is_costed_;
  Scale exchange_ = kWorkable;
  std::map<Domain, int> end_names_;  ///< The latest finish so far in each domain.
  int first_activity_name_ = 0;
  int settled_end_ = 0;
  std::vector<Instruction> code_;
};

}  // namespace

SweepProgram compile_sweep(const ProjectView& project, const WeatherView& weather, const SweepKind& kind,
                           const SweepProgram& calendars, Store& store) {
  return SweepCompiler(project, weather, kind, calendars).run(store);
}

}  // namespace gantry::kernels
