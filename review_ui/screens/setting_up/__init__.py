"""The screens on which a study is set up: its protocol, its look and its list of people."""
