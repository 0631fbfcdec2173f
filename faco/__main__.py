from faco.cli.main import main

main()
