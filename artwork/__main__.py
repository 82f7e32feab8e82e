from artwork.cli import main

main()
