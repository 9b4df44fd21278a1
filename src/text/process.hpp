#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace gantry {

/// How a program ended.
struct Ending {
  enum Way { kExited, kKilled, kTimedOut } way;
  int status;          ///< If it exited.
  std::string output;  ///< The beginning of what it printed, on either stream.

  [[nodiscard]] bool succeeded() const { return way == kExited && status == 0; }
};

/// Runs a program and waits for it. No shell is involved, so the words stay as they are. It is killed after `limit`, or
/// when this process has an interrupt pending. Nothing when there is no such program.
std::optional<Ending> run_program(std::vector<std::string> words, std::chrono::seconds limit);

}  // namespace gantry
