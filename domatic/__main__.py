from domatic.cli import main

main()
