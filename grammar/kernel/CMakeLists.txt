xqopt_parser(kernel NAMESPACE xqopt_kernel GRAMMARS Kernel.g4 CLASSES KernelLexer KernelParser)
xqopt_library(kernel_syntax COLD PUBLIC xqopt_base PRIVATE xqopt_kernel_parser)
