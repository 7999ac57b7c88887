namespace BidOrleans.Evaluation.Logs;

internal enum Role
{
    Feature,
    Ignored,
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

    /// <summary>The log is of past bids, with <c>bid</c> and <c>won</c>, and need not have every price.</summary>
    public bool PastBids { get; init; }

    public IEnumerable<Role> Roles =>
        Enum.GetValues<Role>().Where(role => role >= Role.Value && (PastBids || role < Role.Bid));

    public IEnumerable<Role> Required =>
        Roles.Where(role =>
            role is Role.Bid or Role.Won
            || (role == Role.Value && Value is null)
            || (role == Role.MinToWin && !PastBids)
        );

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
