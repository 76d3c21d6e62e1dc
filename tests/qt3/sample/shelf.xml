<shelf><book/><book xmlns="urn:p"/></shelf>
