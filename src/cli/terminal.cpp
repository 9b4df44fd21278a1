#include "cli/terminal.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace gantry::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> interrupted = false;

std::size_t shown_width(const std::string& text) {
  return std::ranges::count_if(text, [](unsigned char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }, ' ');
  return text;
}

void tell(const std::string& message) { std::fputs(("gantry: " + printable(message) + "\n").c_str(), stderr); }

void print_table(const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const std::vector<std::string>& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], shown_width(row[column]));
  }
  for (const std::vector<std::string>& row : rows) {
    std::string line;
    for (std::size_t column = 0; column < row.size(); ++column) {
      line += "  " + printable(row[column]) + std::string(widths[column] - shown_width(row[column]), ' ');
    }
    fmt::print("{}\n", line.substr(0, line.find_last_not_of(' ') + 1));
  }
}

const std::atomic<bool>& catch_interrupts() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int /*signal*/) { interrupted = true; });
  // A limit on file size then fails the write, which is reported, in place of killing the process.
  std::signal(SIGXFSZ, SIG_IGN);
  return interrupted;
}

ProgressLine::ProgressLine()
    : terminal_(isatty(STDERR_FILENO) == 1), due_(std::chrono::steady_clock::now() + (terminal_ ? 300ms : 10s)) {}

ProgressLine::~ProgressLine() {
  if (terminal_ && shown_) std::fputs("\r\033[K", stderr);
}

void ProgressLine::show(const std::string& text) {
  const auto now = std::chrono::steady_clock::now();
  if (now < due_) return;
  due_ = now + (terminal_ ? 100ms : 30s);
  shown_ = true;
  std::fputs((terminal_ ? "\r\033[K" + text : text + "\n").c_str(), stderr);
}

}  // namespace gantry::cli
