#include "tools/xqopt/output.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/base/file_guard.h"
#include "runtime/base/files.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

/// The extensions of text files, with their --emit format.
constexpr std::pair<std::string_view, std::string_view> kTextExtensions[] = {
    {"plan", "plan"}, {"json", "json"}, {"tex", "latex"}, {"xq", "xquery"},
    {"sql", "sql"},   {"q", "q"},       {"txt", ""}};

std::string extension_of(const std::string& path) {
  std::string extension = std::filesystem::path(path).extension();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return std::tolower(c); });
  return extension.empty() ? "" : extension.substr(1);
}

/// Letters and digits, with one hyphen for whatever lies between them.
std::string file_name_from(std::string_view title) {
  std::string name;
  for (const unsigned char c : title.substr(0, 80)) {
    if (std::isalnum(c) != 0) {
      name += static_cast<char>(c);
    } else if (!name.ends_with('-')) {
      name += '-';
    }
  }
  return name;
}

}  // namespace

Options output_options() {
  return {{"-o,--output", "FILE|DIR/",
           "Write FILE.{dot,svg,png,pdf,html,plan,json,tex}, or a file a stage into DIR/"},
          {"--dot", "", "Draw the plans as one DOT graph"},
          {"--format", "dot|svg|png|pdf", "The format of the pictures in DIR/ (default svg)"}};
}

Output chosen_output(const Arguments& arguments) {
  Output output{.path = arguments.value("--output").value_or(""),
                .emit = arguments.value("--emit").value_or("")};
  if (arguments.has("--output") && output.path.empty()) {
    throw Error("", "-o needs the name of a file");
  }
  if (output.path == "-") output.path.clear();
  std::error_code ignored;
  output.is_folder =
      output.path.ends_with('/') || std::filesystem::is_directory(output.path, ignored);

  const std::string extension = output.is_folder ? "" : extension_of(output.path);
  const std::optional<std::string> asked = arguments.value("--format");
  if (asked && !render::find_format(*asked)) {
    throw Error("", fmt::format("--format takes dot|svg|png|pdf, not '{}'", *asked));
  }
  std::optional<render::Format> format = render::find_format(asked.value_or(extension));
  if (asked &&
      (extension == "html" || render::find_format(extension).value_or(*format) != *format)) {
    throw Error("",
                fmt::format("--format {} and -o {} contradict each other", *asked, output.path));
  }
  const auto* text =
      std::ranges::find(kTextExtensions, extension, [](const auto& entry) { return entry.first; });
  const bool wants_picture = format || arguments.has("--dot");

  if (arguments.has("--emit")) {
    if (wants_picture || extension == "html") {
      throw Error("", "--emit writes text, and cannot be combined with a picture or a page");
    }
  } else if (extension == "html") {
    output.kind = Output::Kind::Page;
  } else if (wants_picture || output.is_folder) {
    output.kind = Output::Kind::Picture;
    output.format = format.value_or(wants_picture ? render::Format::Dot : render::Format::Svg);
  } else if (text != std::end(kTextExtensions)) {
    output.emit = text->second;
  } else if (!output.path.empty() && !output.path.starts_with("/dev/")) {
    throw Error(
        "", fmt::format(
                "cannot tell what to write to {}; end its name in .dot, .svg, .png, .pdf, .html, "
                ".plan, .json, .tex or /, or name a format with --emit",
                output.path));
  }
  return output;
}

void Output::write(std::string_view bytes) const {
  clear_progress();
  path.empty() ? write_output(bytes) : write_file(path, bytes);
}

void Output::write_each(
    const std::vector<std::pair<std::string, std::string>>& titles_and_bytes) const {
  std::error_code failure;
  std::filesystem::create_directories(path, failure);
  if (failure) {
    throw Error("", fmt::format("cannot make the folder {}: {}", path, failure.message()));
  }
  const auto* text =
      std::ranges::find(kTextExtensions, emit, [](const auto& entry) { return entry.second; });
  const std::string_view extension = kind == Kind::Picture ? render::format_name(format)
                                     : text == std::end(kTextExtensions) ? emit
                                                                         : text->first;
  const size_t digits = std::max<size_t>(2, std::to_string(titles_and_bytes.size() - 1).size());
  std::vector<std::string> files;
  for (size_t number = 0; const auto& [title, bytes] : titles_and_bytes) {
    const std::string name =
        fmt::format("{:0{}}-{}.{}", number++, digits, file_name_from(title), extension);
    FileGuard::note_output(files.emplace_back(std::filesystem::path(path) / name));
  }
  for (size_t i = 0; i < files.size(); ++i) write_file(files[i], titles_and_bytes[i].second);
}

void Output::draw(std::span<const render::Panel> panels) const {
  if (!is_folder) return write(render::draw(panels, format));
  std::vector<std::pair<std::string, std::string>> files;
  for (const render::Panel& panel : panels) {
    show_progress(fmt::format("drew {} of {} pictures", files.size(), panels.size()));
    files.emplace_back(panel.title, render::draw({&panel, 1}, format));
  }
  clear_progress();
  write_each(files);
}

}  // namespace xqopt::cli
