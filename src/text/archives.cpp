#include "text/archives.hpp"

#include <fmt/format.h>
#include <zip.h>
#include <zlib.h>

#include <algorithm>
#include <array>

#include "gantry/errors.hpp"
#include "text/limits.hpp"
#include "text/text.hpp"

namespace gantry {
namespace {

using Chunk = std::array<char, 1 << 16>;

void require_modest_growth(const std::string& origin, std::uintmax_t packed, std::uintmax_t unpacked) {
  const std::uintmax_t most = std::clamp(packed * limits::kUnpackedRatio, limits::kUnpackedFreely, limits::kFileBytes);
  if (unpacked <= most) return;
  throw InputError(
      fmt::format("{}: it unpacks to more than {} MiB, the limit for a file of its size", origin, most >> 20));
}

}  // namespace

bool is_zip(std::string_view bytes) { return bytes.starts_with("PK\x03\x04"); }
bool is_gzip(std::string_view bytes) { return bytes.starts_with("\x1F\x8B"); }

std::string gunzip(const std::string& origin, std::string_view bytes) {
  constexpr int kGzipWindow = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kGzipWindow) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(bytes.data()));
  stream.avail_in = static_cast<uInt>(bytes.size());
  std::string content;
  for (Chunk chunk{};;) {
    stream.next_out = reinterpret_cast<Bytef*>(chunk.data());
    stream.avail_out = chunk.size();
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END) throw InputError(origin + ": the gzip data is damaged or truncated");
    content.append(chunk.data(), chunk.size() - stream.avail_out);
    require_modest_growth(origin, bytes.size(), content.size());
    if (status == Z_OK) continue;
    // Files that were joined after packing follow one another.
    if (!is_gzip(bytes.substr(bytes.size() - stream.avail_in))) return content;
    inflateReset(&stream);
  }
}

ZipReader::ZipReader(std::string origin, std::string_view bytes)
    : origin_(std::move(origin)), packed_size_(bytes.size()), archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  throw InputError(origin_ + ": the workbook or archive is damaged or truncated");
}

std::vector<std::string> ZipReader::names() const {
  std::vector<std::string> names;
  for (zip_int64_t index = 0; index < zip_get_num_entries(archive_.get(), 0); ++index) {
    if (const char* name = zip_get_name(archive_.get(), index, 0)) names.emplace_back(name);
  }
  return names;
}

std::optional<std::string> ZipReader::read(const std::string& name) const {
  zip_stat_t entry;
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) return std::nullopt;
  require_modest_growth(origin_, packed_size_, entry.size);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive_.get(), entry.index, 0),
                                                               zip_fclose);
  std::string content;
  content.reserve(entry.size);
  for (Chunk chunk{};;) {
    const zip_int64_t size = file ? zip_fread(file.get(), chunk.data(), chunk.size()) : -1;
    // The size that an archive states is only a claim.
    if (size < 0 || content.size() + size > entry.size) {
      throw InputError(fmt::format("{}: its part {} is damaged or has a password", origin_, quote(name)));
    }
    if (size == 0) return content;
    content.append(chunk.data(), size);
  }
}

std::string make_zip(const std::vector<std::pair<std::string, std::string>>& files) {
  constexpr zip_uint16_t kFirstDosDate = 0x21;
  constexpr zip_uint32_t kPackingLevel = 6;
  const auto require = [](bool done) {
    if (!done) throw std::bad_alloc();  // Nothing else can fail in memory.
  };
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> buffer(zip_source_buffer_create(nullptr, 0, 0, nullptr),
                                                                      zip_source_free);
  require(buffer != nullptr);
  std::unique_ptr<zip, void (*)(zip*)> archive(zip_open_from_source(buffer.get(), ZIP_TRUNCATE, nullptr), zip_discard);
  require(archive != nullptr);
  zip_source_keep(buffer.get());
  for (const auto& [name, content] : files) {
    zip_source_t* source = zip_source_buffer(archive.get(), content.data(), content.size(), 0);
    const zip_int64_t index = zip_file_add(archive.get(), name.c_str(), source, ZIP_FL_ENC_UTF_8);
    require(index >= 0);
    zip_set_file_compression(archive.get(), index, ZIP_CM_DEFLATE, kPackingLevel);
    zip_file_set_dostime(archive.get(), index, 0, kFirstDosDate, 0);
  }
  require(zip_close(archive.get()) == 0);
  static_cast<void>(archive.release());  // Closing has freed it.

  zip_stat_t packed;
  require(zip_source_stat(buffer.get(), &packed) == 0 && zip_source_open(buffer.get()) == 0);
  std::string bytes(packed.size, '\0');
  require(zip_source_read(buffer.get(), bytes.data(), bytes.size()) == std::ssize(bytes));
  return bytes;
}

}  // namespace gantry
