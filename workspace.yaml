# Loads the project named by CLIMRISK_PROJECT, else the one in this folder, else the example in demo/.
load_from:
  - python_module:
      module_name: climrisk_dagster.definitions
      attribute: defs
      location_name: climrisk
