namespace Crt;

public sealed partial record Scenario
{
    /// <summary>What decides the trials, beside the definition. Equal scenarios agree in it.</summary>
    private object? Origin => Source switch
    {
        PilotClusters pilot => pilot.Program.Constants,
        GeneratedClusters generated => generated.Generator,
        _ => IsDesign,
    };
}
