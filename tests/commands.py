"""A model's command line, called in this process."""


def caller(main):
    """A function that gives a command's exit status, its output and its messages."""

    def call(capsys, *words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return call
