namespace Crt.IO;

/// <summary>Expands * and ? in a file's name, which the shells of Windows leave to the program.</summary>
internal static class Wildcards
{
    /// <summary>The files that match, in order; or the path itself, if it is no pattern.</summary>
    public static string[] Expand(string path)
    {
        string pattern = Path.GetFileName(path), folder = path[..^pattern.Length];
        if (!pattern.AsSpan().ContainsAny('*', '?') || File.Exists(path))
        {
            return [path];
        }

        var searched = new DirectoryInfo(folder.Length > 0 ? folder : ".");
        var options = new EnumerationOptions { IgnoreInaccessible = false };
        FileInfo[] matches = searched.Exists ? searched.GetFiles(pattern, options) : [];
        return matches.Length > 0
            ? [.. matches.Select(file => folder + file.Name).Order(StringComparer.Ordinal)]
            : throw new ProblemException(
                Cause.InvalidFile,
                $"No file matches '{path}'. Check the path; only its last part may have * or ?.");
    }
}
