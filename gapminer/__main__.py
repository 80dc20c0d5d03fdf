from gapminer.cli import main

main()
