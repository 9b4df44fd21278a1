#include <fmt/format.h>

#include <filesystem>

#include "cli/command.hpp"
#include "cli/terminal.hpp"
#include "gantry/solve.hpp"
#include "text/text.hpp"

namespace gantry::cli {
namespace {

void print_overview(std::FILE* stream) {
  fmt::print(stream,
             "Gantry schedules projects with scarce resources, with or without weather.\n\nUsage: gantry COMMAND "
             "[OPTIONS]\n\n");
  for (const Command& command : commands()) fmt::print(stream, "  {:<11} {}\n", command.name, command.summary);
  fmt::print(stream, "\nExamples:\n  {}\n\n'gantry COMMAND --help' lists a command's options.\n",
             fmt::join(commands().front().examples, "\n  "));
}

int dispatch(int count, const char* const* words) {
  const std::string name = count > 1 ? words[1] : "";
  for (const Command& command : commands()) {
    if (name == command.name) return run_command(command, count - 1, words + 1);
  }
  if (name == "--version") {
    fmt::print("gantry {}\n", version());
  } else if (name == "--help" || name == "-h" || name == "help") {
    print_overview(stdout);
  } else if (name.empty()) {
    print_overview(stderr);
    return kBadInput;
  } else {
    throw InputError("unknown command " + quote(name) + "; see 'gantry --help'");
  }
  return kDone;
}

int run_program(int count, const char* const* words) {
  try {
    const int status = dispatch(count, words);
    if (std::fflush(stdout) != 0) throw InputError("cannot write to standard output");
    return status;
  } catch (const BackendError& error) {
    tell(error.what());
    return kNoBackend;
  } catch (const std::bad_alloc&) {
    tell("out of memory");
  } catch (const std::exception& error) {
    tell(error.what());
  }
  return kBadInput;
}

}  // namespace
}  // namespace gantry::cli

int main(int count, char** words) { return gantry::cli::run_program(count, words); }
