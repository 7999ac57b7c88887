namespace BidOrleans.Evaluation.Logs;

internal enum Role
{
    Feature,
    Ignored,

    /// <summary>It is known only after the auction, and is left out.</summary>
    Leak,
    Value,
    MinToWin,
    Floor,
    Time,
    AuctionId,
    Bid,
    Won,
}

/// <summary>What a user can say about a log that the log does not say itself.</summary>
internal sealed record LogOptions
{
    /// <summary>Columns that have other names than the usual ones.</summary>
    public IReadOnlyDictionary<Role, string> Names { get; init; } = new Dictionary<Role, string>();

    public IReadOnlyList<string> Ignored { get; init; } = [];

    public IReadOnlyList<string> Categories { get; init; } = [];

    public IReadOnlyList<string> Numbers { get; init; } = [];

    /// <summary>The value of every auction.</summary>
    public double? Value { get; init; }

    /// <summary>'.' or ','.</summary>
    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    public bool SkipBadRows { get; init; }

    /// <summary>Whether rows are given their <see cref="AuctionRow.Time"/>, which takes a while to read.</summary>
    public bool ReadsTimes { get; init; }

    /// <summary>Columns that stay features even if they behave like leaks.</summary>
    public IReadOnlyList<string> Kept { get; init; } = [];

    /// <summary>The column that gives each row its <see cref="AuctionRow.Group"/>.</summary>
    public string? GroupBy { get; init; }

    /// <summary>The log is for an import, so it must have <c>bid</c> and <c>won</c>, and its rows get an <see cref="AuctionRow.Origin"/>.</summary>
    public bool IsImport { get; init; }

    /// <summary>An import is told the group and the origin of each row that is skipped, in its turn among the good ones.</summary>
    public Action<string?, RowOrigin>? SkippedRow { get; init; }

    public static IEnumerable<Role> Roles => Enum.GetValues<Role>().Where(role => role >= Role.Value);

    public static string UsualName(Role role) =>
        role switch
        {
            Role.MinToWin => "min_to_win",
            Role.AuctionId => "auction_id",
            _ => role.ToString().ToLowerInvariant(),
        };

    public static string FlagOf(Role role) => $"--{UsualName(role).Replace('_', '-')}-column";

    public string NameOf(Role role) => Names.GetValueOrDefault(role) ?? UsualName(role);
}
