from gearlab.cli.main import main

main()
