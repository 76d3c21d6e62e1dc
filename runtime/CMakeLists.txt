xqopt_add_folders()
