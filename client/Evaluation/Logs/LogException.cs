namespace BidOrleans.Evaluation.Logs;

/// <summary>A log cannot be read. The message is one line, and names the place and what to do.</summary>
internal sealed class LogException(string message) : Exception(message)
{
    /// <summary>A user's text, made short and safe to print on one line of a terminal.</summary>
    public static string Quote(string? text) => $"'{Printable(text)}'";

    public static string Printable(string? text) =>
        string.Concat((text ?? "").Take(40).Select(c => char.IsControl(c) || c is '\u2028' or '\u2029' ? '?' : c))
        + (text?.Length > 40 ? "..." : "");
}
