"""A REDCap dictionary, FHIR Questionnaire or Word document comes in; instruments go out: see `sources`."""
