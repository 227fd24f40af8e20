namespace Crt;

/// <summary>Words why a scenario cannot be drawn as summaries, to follow "because".</summary>
internal static class Obstacle
{
    private const int Shown = 200;

    public static ScenarioMistake At(ScenarioModel model, Node node, string fault)
    {
        (string key, string text) = model.ExpressionOf(node);
        return In(key, text, fault);
    }

    public static ScenarioMistake In(string key, string text, string fault) =>
        new(key, -1, $"{key} = \"{(text.Length > Shown ? text[..Shown] + "..." : text)}\" {fault}");
}
