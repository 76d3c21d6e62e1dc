#include "tools/xqopt/output.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "runtime/base/error.h"
#include "runtime/base/files.h"
#include "tools/xqopt/progress.h"

namespace xqopt::cli {
namespace {

/// The extensions of text files, with their --emit format.
constexpr std::pair<std::string_view, std::string_view> kTextExtensions[] = {
    {"plan", "plan"}, {"json", "json"}, {"tex", "latex"}, {"xq", "xquery"},
    {"sql", "sql"},   {"q", "q"},       {"txt", ""}};

bool is_picture_format(std::string_view name) {
  return name == "dot" || name == "svg" || name == "png" || name == "pdf";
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

std::string extension_of(const std::string& path) {
  std::string extension = std::filesystem::path(path).extension();
  std::ranges::transform(extension, extension.begin(),
                         [](unsigned char c) { return std::tolower(c); });
  return extension.empty() ? "" : extension.substr(1);
}

bool names_folder(const std::string& path) {
  std::error_code ignored;
  return path.ends_with('/') || std::filesystem::is_directory(path, ignored);
}

void make_folder(const std::string& path) {
  std::error_code failure;
  std::filesystem::create_directories(path, failure);
  if (failure) {
    throw Error("", fmt::format("cannot make the folder {}: {}", path, failure.message()));
  }
}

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
  output.is_folder = names_folder(output.path);

  const std::string extension = output.is_folder ? "" : extension_of(output.path);
  const std::optional<std::string> asked = arguments.value("--format");
  if (asked && !is_picture_format(*asked)) {
    throw Error("", fmt::format("--format takes dot|svg|png|pdf, not '{}'", *asked));
  }
  const std::string format = asked.value_or(is_picture_format(extension) ? extension : "");
  if (asked && (extension == "html" || (is_picture_format(extension) && extension != format))) {
    throw Error("",
                fmt::format("--format {} and -o {} contradict each other", *asked, output.path));
  }
  const auto* text =
      std::ranges::find(kTextExtensions, extension, [](const auto& entry) { return entry.first; });
  const bool wants_picture = !format.empty() || arguments.has("--dot");

  if (arguments.has("--emit")) {
    if (wants_picture || extension == "html") {
      throw Error("", "--emit writes text, and cannot be combined with a picture or a page");
    }
  } else if (extension == "html") {
    output.kind = Output::Kind::Page;
  } else if (wants_picture || output.is_folder) {
    output.kind = Output::Kind::Picture;
    output.format = !format.empty() ? format : wants_picture ? "dot" : "svg";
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

std::vector<PlannedOutput> planned_output(const Arguments& arguments) {
  const Output output = chosen_output(arguments);
  if (output.path.empty() || output.is_folder) return {};
  PlannedOutput file;
  if (output.emit == "xquery") file.kinds = {FileKind::Query};
  if (output.emit == "plan") file.kinds = {FileKind::Plan};
  return planned(arguments, "--output", file);
}

void Output::write(std::string_view bytes) const {
  clear_progress();
  path.empty() ? write_output(bytes) : write_file(path, bytes);
}

void Output::write_each(const std::vector<api::TitledFile>& files) const {
  clear_progress();
  make_folder(path);
  const auto* text =
      std::ranges::find(kTextExtensions, emit, [](const auto& entry) { return entry.second; });
  const std::string extension = kind == Kind::Picture               ? format
                                : text == std::end(kTextExtensions) ? emit
                                                                    : std::string(text->first);
  const size_t digits = std::max<size_t>(2, std::to_string(files.size() - 1).size());
  std::vector<std::string> paths;
  for (const api::TitledFile& file : files) {
    const std::string name =
        fmt::format("{:0{}}-{}.{}", paths.size(), digits, file_name_from(file.title), extension);
    FileGuard::note_output(paths.emplace_back(std::filesystem::path(path) / name));
  }
  for (size_t i = 0; i < files.size(); ++i) write_file(paths[i], files[i].bytes);
}

}  // namespace xqopt::cli
