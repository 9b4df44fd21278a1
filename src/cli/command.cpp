#include "cli/command.hpp"

#include <fmt/format.h>

#define CXXOPTS_NO_REGEX
#include <cxxopts.hpp>

#include "gantry/errors.hpp"

namespace gantry::cli {
namespace {

cxxopts::Options parser_for(const Command& command) {
  cxxopts::Options parser(fmt::format("gantry {}", command.name), std::string(command.summary) + ".\n");
  parser.custom_help(fmt::format("{} [OPTIONS]", command.operands)).set_width(110);
  parser.add_options()("h,help", "Show this help");
  for (const OptionGroup& group : command.groups) {
    for (const OptionSpec& option : group.options) {
      if (option.value == nullptr) {
        parser.add_options(group.title)(option.name, option.help);
      } else {
        parser.add_options(group.title)(option.name, option.help, cxxopts::value<std::string>(), option.value);
      }
    }
  }
  return parser;
}

void print_help(const Command& command, const cxxopts::Options& parser) {
  std::vector<std::string> titles{""};
  for (const OptionGroup& group : command.groups) titles.emplace_back(group.title);
  fmt::print("{}\nExamples:\n  {}\n", parser.help(titles), fmt::join(command.examples, "\n  "));
}

}  // namespace

std::span<const Command> commands() {
  static const std::vector<Command> all{solve_command(),   evaluate_command(), decide_command(),   check_command(),
                                        weather_command(), batch_command(),    merge_command(),    tune_command(),
                                        bench_command(),   devices_command(),  generate_command(), algorithms_command(),
                                        manual_command()};
  return all;
}

std::vector<OptionGroup> with_job_options(OptionGroup own) {
  std::vector<OptionGroup> groups = job_options();
  groups.insert(groups.begin(), std::move(own));
  return groups;
}

int run_command(const Command& command, int count, const char* const* words) {
  cxxopts::Options parser = parser_for(command);
  const std::string hint = fmt::format("; see 'gantry {} --help'", command.name);
  Arguments arguments;
  try {
    const cxxopts::ParseResult parsed = parser.parse(count, words);
    arguments.paths = parsed.unmatched();
    for (const cxxopts::KeyValue& option : parsed.arguments())
      arguments.settings[option.key()].push_back(option.value());
  } catch (const cxxopts::exceptions::exception& error) {
    throw InputError(error.what() + hint);
  }
  if (arguments.settings.contains("help")) {
    print_help(command, parser);
    return kDone;
  }
  if (arguments.paths.size() < command.fewest_paths || arguments.paths.size() > command.most_paths) {
    throw InputError(fmt::format("usage: gantry {} {} [OPTIONS]{}", command.name, command.operands, hint));
  }
  return command.run(arguments);
}

}  // namespace gantry::cli
