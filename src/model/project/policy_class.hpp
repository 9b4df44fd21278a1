#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

namespace gantry {

/// How a policy decides which activity gets a resource. docs/algorithms.md defines each.
enum class PolicyClass : std::uint8_t { order, priority, waits, flow };

/// In the order of `PolicyClass`.
inline constexpr std::array<const char*, 4> kPolicyClassNames{"order", "priority", "waits", "flow"};

inline const char* name_of(PolicyClass policy_class) {
  return kPolicyClassNames[static_cast<std::size_t>(policy_class)];
}

/// Nothing for any other name, and so for the empty one of a plain schedule.
inline std::optional<PolicyClass> policy_class_named(std::string_view name) {
  for (std::size_t index = 0; index < kPolicyClassNames.size(); ++index) {
    if (name == kPolicyClassNames[index]) return static_cast<PolicyClass>(index);
  }
  return std::nullopt;
}

}  // namespace gantry
