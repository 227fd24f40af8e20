namespace Crt.Tests.Support;

/// <summary>Lets a shell script call the <c>crt</c> that was built with the tests.</summary>
internal static class BuiltCommand
{
    /// <summary>An environment whose PATH starts with the folder, in which <c>crt</c> now is.</summary>
    public static Dictionary<string, string> OnPath(Scratch scratch)
    {
        WriteScript(scratch, "crt", $"exec dotnet '{Shell.CrtDll}' \"$@\"");
        return new() { ["PATH"] = scratch.Folder + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH") };
    }

    /// <summary>
    /// A shell writes it: a handle held here could pass to another test's child, and keep the script from running.
    /// </summary>
    public static void WriteScript(Scratch scratch, string name, string body)
    {
        const string Write = """printf '#!/bin/sh\n%s\n' "$1" > "$0" && chmod +x "$0" """;
        Shell.Run(Needs.Program("sh"), ["-c", Write, scratch.At(name), body]).Text();
    }
}
