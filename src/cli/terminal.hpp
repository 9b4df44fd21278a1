#pragma once

#include <atomic>
#include <chrono>
#include <string>
#include <vector>

namespace gantry::cli {

/// Text with its control characters replaced, so that a name in a file cannot command the terminal.
std::string printable(std::string text);

/// Writes a message to standard error.
void tell(const std::string& message);

/// Writes rows to standard output, in aligned columns.
void print_table(const std::vector<std::vector<std::string>>& rows);

/// From now on, SIGINT and SIGTERM set the flag in place of ending the process.
const std::atomic<bool>& catch_interrupts();

/// Progress on standard error: one line that updates on a terminal, and a line now and then in a log.
class ProgressLine {
 public:
  ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine();

  void show(const std::string& text);

 private:
  bool terminal_;
  bool shown_ = false;
  std::chrono::steady_clock::time_point due_;
};

}  // namespace gantry::cli
