# A config with a miner, a scribe and a store of one's own. Try it with:
#   metamine scan --config config/example.yaml
# Relative paths start at this file, so copy plugins/ along with it.

roots: [~/Recipes]
exclude: ['*.tmp', 'drafts/']

fields:
  serves: number # taken from the key `serves` of any source

miners:
  # Every key but `module` and `priority` is an option for the plugin.
  recipe: { module: ./plugins/recipe-miner.mjs, extension: recipe }

scribes:
  # It has the miner's name, so that miner reads its work back.
  recipe: { module: ./plugins/recipe-scribe.mjs, extension: recipe }

stores:
  # The option `file` reaches the plugin as an absolute path, and that file is never indexed.
  - { module: ./plugins/titles-store.mjs, file: ~/Recipes/titles.json }
  - type: xml
    file: ~/Recipes/recipes.xml
    root_element: recipes
    item_element: recipe
    store:
      - { name: path, property: ID, type: attribute }
      - { name: indexed, property: TIMESTAMP, type: attribute }
      - { name: title, property: title }
      - { name: cook, property: 'recipe::cook', default: Unknown }
