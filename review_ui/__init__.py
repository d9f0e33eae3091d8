"""The web application. It shows and asks; every change is made by a function of `study`."""
