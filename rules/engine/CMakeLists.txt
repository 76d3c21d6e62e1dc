xqopt_library(engine FOLDERS loading rewriting PUBLIC xqopt_algebras)
xqopt_add_folders()
