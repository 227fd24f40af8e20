using Crt.Reports;

namespace Crt.Cli;

/// <summary>A command that reads its options from the table. Its format is checked before any work is done.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, params Argument[] operands)
        : base(name, description)
    {
        Array.ForEach(operands, Add);
        SetAction(parsed =>
        {
            Given given = Parser.Read(parsed);
            Run(given, given.Choice<Format>(Flags.Format));
        });
    }

    /// <summary>The report comes as a function, so that the drawing libraries load only when asked for.</summary>
    protected static void Draw(Given given, InputRecord record, Func<Report> report)
    {
        if (Outputs.AreAsked(given))
        {
            Outputs.Write(given, record, report());
        }
    }

    protected abstract void Run(Given given, Format form);
}
