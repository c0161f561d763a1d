import click

from tungsten.usb import keys, options, repartition, repl, startup


@click.command()
@options.port_option
@click.option("--new", is_flag=True, help="Replace the token, which signs out every browser and script.")
def command(port: str | None, new: bool) -> None:
    """Recover a board's token over USB, with the address that signs you in."""
    with repl.connect(port) as line:
        with repartition.stopped_with_files(line) as board:
            board.require_tungsten()
            on_board = board.data_files()
            secrets, writes = keys.complete(board, on_board, new_token=new)
            board.change(writes, [], lambda fraction: None)
        for name, value in secrets.items():
            click.echo(f"{name}: {value}")
        startup.confirm(line, secrets)
