namespace BidOrleans.Learning;

/// <summary>A setting, auction or outcome that cannot be used. Nothing was changed.</summary>
public sealed class InvalidInputException : ArgumentException
{
    internal InvalidInputException(string field, string problem)
        : base($"{field} {problem}.")
    {
        Field = field;
        Problem = problem;
    }

    /// <summary>The field at fault, as the HTTP API spells it.</summary>
    public string Field { get; }

    internal string Problem { get; }
}
