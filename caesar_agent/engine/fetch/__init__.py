"""Getting bytes from the web and from files, within the guards."""
