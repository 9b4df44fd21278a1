#include "text/process.hpp"

#include <csignal>
#include <cstdio>
#include <memory>
#include <thread>

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include "gantry/errors.hpp"

namespace gantry {
namespace {

bool has_interrupt_pending() {
  sigset_t pending;
  sigpending(&pending);
  return sigismember(&pending, SIGINT) == 1 || sigismember(&pending, SIGTERM) == 1;
}

/// Returns its process id, or -1.
pid_t spawn(std::vector<std::string>& words, int log) {
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) posix_spawn_file_actions_adddup2(&actions, log, stream);
  pid_t child = 0;
  const int refusal = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return refusal == 0 ? child : -1;
}

}  // namespace

std::optional<Ending> run_program(std::vector<std::string> words, std::chrono::seconds limit) {
  constexpr std::size_t kMostOutput = 1 << 14;
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> log(std::tmpfile(), std::fclose);
  if (!log) throw InputError("cannot create a temporary file");
  const pid_t child = spawn(words, fileno(log.get()));
  if (child < 0) return std::nullopt;

  const auto deadline = std::chrono::steady_clock::now() + limit;
  Ending ending{Ending::kKilled};
  int status = 0;
  while (waitpid(child, &status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline) ending.way = Ending::kTimedOut;
    if (ending.way == Ending::kTimedOut || has_interrupt_pending()) kill(child, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
  if (WIFEXITED(status)) ending = {Ending::kExited, WEXITSTATUS(status)};
  ending.output.resize(kMostOutput);
  std::rewind(log.get());
  ending.output.resize(std::fread(ending.output.data(), 1, kMostOutput, log.get()));
  return ending;
}

}  // namespace gantry
