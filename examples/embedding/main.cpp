#include <xqopt/xqopt.h>

#include <iostream>

int main() {
  namespace xq = xqopt::api;
  try {
    const xq::Plan core = xq::parse("for $a in //a, $b in //b where $a/@k = $b/@k return $b");
    const auto stages = xq::rewrite(xq::translate(core, "nal"));
    xq::RunOptions options;
    options.context_xml = "<r><a k='1'/><b k='1'/><b k='2'/></r>";
    std::cout << stages.back().plan.text() << xq::run(stages.back().plan, options) << '\n'
              << xq::render(stages, "dot");
  } catch (const xq::Error& error) {
    std::cerr << error.what();
    return 2;
  }
}
