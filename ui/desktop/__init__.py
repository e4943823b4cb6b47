"""What the plugin adds to the QGIS desktop: dialogs, messages, help and examples."""
