using System.CommandLine.Invocation;

namespace Crt.Cli;

/// <summary>What --help does, in place of the library's flat list.</summary>
internal sealed class ShowHelp : SynchronousCommandLineAction
{
    /// <summary>Asking for help needs none of a command's operands.</summary>
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        new HelpPage(Screen.Output, Wrapping.Width).Write(parseResult.CommandResult.Command);
        return 0;
    }
}
