#include "text/converter/converter.hpp"

#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "gantry/errors.hpp"
#include "text/files.hpp"
#include "text/process.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

namespace fs = std::filesystem;

constexpr const char* kJavaSource =
#include "Convert.java.inc"
    ;

constexpr std::chrono::seconds kLongestConversion{180};
constexpr int kMostMebibytes = 2048;
/// What Convert.java puts before a cause that is meant for the user.
constexpr std::string_view kCauseMark = "gantry-cause: ";

bool is_compound_file(std::string_view bytes) { return bytes.starts_with("\xD0\xCF\x11\xE0"); }

/// A compound file names its streams in UTF-16.
bool has_stream(std::string_view bytes, std::string_view name) {
  std::string wide;
  for (const char letter : name) wide += {letter, '\0'};
  return bytes.find(wide + std::string(2, '\0')) != std::string_view::npos;
}

/// The folder of MPXJ's jars: as the environment names it, beside the program, or where the advice puts it.
std::optional<fs::path> find_mpxj() {
  std::error_code ignored;
  std::vector<fs::path> folders;
  if (const char* named = std::getenv("GANTRY_MPXJ")) {
    folders.emplace_back(named);
  } else {
    const fs::path own = fs::read_symlink("/proc/self/exe", ignored).parent_path();
    folders = {own / "mpxj/lib", own / "../share/gantry/mpxj/lib"};
    for (const fs::directory_entry& python : fs::directory_iterator(own / "../lib", ignored))
      folders.push_back(python.path() / "site-packages/mpxj/lib");
  }
  if (const char* home = std::getenv("HOME")) folders.push_back(fs::path(home) / ".local/share/gantry/mpxj/lib");
  const auto found =
      std::ranges::find_if(folders, [&](const fs::path& folder) { return fs::exists(folder / "mpxj.jar", ignored); });
  return found == folders.end() ? std::nullopt : std::optional(*found);
}

/// A folder that is removed with all in it. An interrupt waits for that.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::error_code ignored;
    std::string pattern = fs::temp_directory_path(ignored) / "gantry-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw InputError("cannot create a temporary folder such as " + pattern);
    path_ = fs::absolute(pattern);
    sigset_t interrupts;
    sigemptyset(&interrupts);
    sigaddset(&interrupts, SIGINT);
    sigaddset(&interrupts, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &interrupts, &blocked_before_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
    pthread_sigmask(SIG_SETMASK, &blocked_before_, nullptr);
  }

  [[nodiscard]] const fs::path& path() const { return path_; }

  [[nodiscard]] fs::path put(const char* name, std::string_view content) const {
    if (!(std::ofstream(path_ / name, std::ios::binary) << content << std::flush))
      throw InputError("cannot write to " + path_.string());
    return path_ / name;
  }

 private:
  fs::path path_;
  sigset_t blocked_before_{};
};

[[noreturn]] void advise_installing(const std::string& origin, bool has_java, bool has_mpxj) {
  std::vector<std::string> missing;
  std::vector<std::string> commands;
  if (!has_java) {
    missing.emplace_back("Java");
    commands.emplace_back("sudo apt-get install default-jre-headless");
  }
  if (!has_mpxj) {
    missing.emplace_back("MPXJ");
    commands.emplace_back("pip install --no-deps --target ~/.local/share/gantry mpxj");
  }
  throw InputError(fmt::format("{}: reading this kind of file needs {}. To install what is missing, run: {}", origin,
                               fmt::join(missing, " and "), fmt::join(commands, " && ")));
}

std::string cause_of(const Ending& ending) {
  if (ending.way == Ending::kTimedOut)
    return fmt::format("it was not read within the limit of {} seconds", kLongestConversion.count());
  if (ending.way == Ending::kKilled) return "its conversion was stopped";
  const std::size_t mark = ending.output.find(kCauseMark);
  if (mark == std::string::npos)
    return "the converter could not start; it needs Java 11 or later with its compiler module, as in Debian's "
           "default-jre-headless, and MPXJ 14 or later";
  const std::string cause = ending.output.substr(mark + kCauseMark.size());
  return cause.substr(0, cause.find('\n'));
}

std::string convert(const std::string& origin, std::string_view bytes, const char* kind) {
  const std::optional<fs::path> jars = find_mpxj();
  if (!jars) advise_installing(origin, run_program({"java", "-version"}, kLongestConversion).has_value(), false);
  const ScratchFolder folder;
  const fs::path output = folder.path() / "output";
  // The quick compiler alone starts sooner, and Java's own statistics would leave a file behind.
  const std::optional<Ending> ending = run_program(
      {"java", fmt::format("-Xmx{}m", kMostMebibytes), "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC",
       "-XX:-UsePerfData", "-XX:ErrorFile=" + (folder.path() / "crash").string(),
       "-Djava.io.tmpdir=" + folder.path().string(), "-Djava.awt.headless=true", "-cp", (*jars / "*").string(),
       folder.put("Convert.java", kJavaSource), kind, folder.put("input", bytes), output},
      kLongestConversion);
  if (!ending) advise_installing(origin, false, true);
  if (!ending->succeeded()) throw InputError(fmt::format("{}: {}", origin, cause_of(*ending)));
  return read_file(output);
}

}  // namespace

bool is_xls(std::string_view bytes) {
  // A schedule may have a workbook pasted into it.
  return is_compound_file(bytes) && bytes.find("MSProject") == std::string_view::npos &&
         (has_stream(bytes, "Workbook") || has_stream(bytes, "Book"));
}

bool needs_converting(const std::string& origin, std::string_view bytes) {
  constexpr std::size_t kHead = 4000;
  if (is_compound_file(bytes)) return !is_xls(bytes);
  return is_one_of(lower(fs::path(origin).extension().string()), ".mpp .mpt .mpx .pod .gan .pp .pmxml") ||
         bytes.substr(0, kHead).find("<APIBusinessObjects") != std::string_view::npos;
}

std::string convert_schedule(const std::string& origin, std::string_view bytes) {
  if (is_compound_file(bytes) && has_stream(bytes, "EncryptedPackage"))
    throw InputError(origin + ": the workbook has a password; save a copy without it");
  return convert(origin, bytes, "schedule");
}

std::vector<ConvertedSheet> convert_xls(const std::string& origin, std::string_view bytes) {
  const std::string all = convert(origin, bytes, "workbook");
  std::vector<ConvertedSheet> sheets;
  // Each sheet follows a form feed, a mark of whether it is visible, and a line with its name.
  for (std::size_t first = all.find('\f'); first != std::string::npos;) {
    const std::size_t rows = all.find('\n', first) + 1;
    const std::size_t end = all.find('\f', rows);
    sheets.push_back({all.substr(first + 2, rows - first - 3), all[first + 1] == '+', all.substr(rows, end - rows)});
    first = end;
  }
  return sheets;
}

}  // namespace gantry
