xqopt_add_folders(term)
