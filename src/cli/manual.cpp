// The man page and shell completion come from the same tables as --help, so they cannot fall behind it.

#include <fmt/format.h>

#include "cli/command.hpp"
#include "gantry/solve.hpp"
#include "text/text.hpp"

namespace gantry::cli {
namespace {

std::string roff(std::string_view text) { return replaced(replaced(text, "-", "\\-"), "'", "\\(aq"); }

void print_man_page() {
  fmt::print(
      ".TH GANTRY 1 \"\" \"Gantry {}\"\n.SH NAME\ngantry \\- schedule projects with scarce resources, under weather\n"
      ".SH SYNOPSIS\n.B gantry\n.I COMMAND\n[\\fIOPTIONS\\fR]\n",
      version());
  for (const Command& command : commands()) {
    fmt::print(".SH \"gantry {} {}\"\n{}.\n.PP\n.nf\n", command.name, roff(command.operands), roff(command.summary));
    for (const char* example : command.examples) fmt::print("{}\n", roff(example));
    fmt::print(".fi\n");
    for (const OptionGroup& group : command.groups) {
      for (const OptionSpec& option : group.options) {
        fmt::print(".TP\n\\fB\\-\\-{}\\fR \\fI{}\\fR\n{}\n", roff(option.name),
                   roff(option.value == nullptr ? "" : option.value), roff(option.help));
      }
    }
  }
  fmt::print(
      ".SH EXIT STATUS\n0 done; 1 no feasible plan, an invalid plan, or a batch with a failed job; 2 bad usage or "
      "input;\n"
      "3 the back end is unavailable or failed; 130 interrupted, after saving the best result so far.\n");
}

void print_completion() {
  std::string names;
  fmt::print("_gantry() {{\n  local word=${{COMP_WORDS[COMP_CWORD]}} words=\n  case ${{COMP_WORDS[1]}} in\n");
  for (const Command& command : commands()) {
    names += fmt::format("{} ", command.name);
    fmt::print("    {}) words='--help", command.name);
    for (const OptionGroup& group : command.groups) {
      for (const OptionSpec& option : group.options) fmt::print(" --{}", option.name);
    }
    fmt::print("' ;;\n");
  }
  fmt::print(
      "  esac\n  if ((COMP_CWORD == 1)); then words='{}--help --version'; elif [[ $word != -* ]]; then return; fi\n"
      "  COMPREPLY=($(compgen -W \"$words\" -- \"$word\"))\n}}\ncomplete -o default -F _gantry gantry\n",
      names);
}

int run_manual(const Arguments& arguments) {
  if (arguments.settings.contains("completion")) {
    print_completion();
  } else {
    print_man_page();
  }
  return kDone;
}

}  // namespace

Command manual_command() {
  return {"manual",
          "",
          0,
          0,
          "Print the man page, or the completion script for Bash",
          {"gantry manual | man -l -", "source <(gantry manual --completion)"},
          {{"Manual", {{"completion", nullptr, "Print the completion script"}}}},
          run_manual};
}

}  // namespace gantry::cli
