using System.Globalization;

namespace BidOrleans.Storage;

/// <summary>Where things are in a store.</summary>
internal static class StoreLayout
{
    public const string TicketKey = "keys/ticket";
    public const string Catalog = "index/";
    public const string Roster = "roster/";

    /// <summary>Names each deleted campaign whose changes are still kept, after the time of its deletion.</summary>
    public const string Deleted = "deleted/";

    // Azure drops a final dot from a blob's name, and an id may end in one.
    private const string CatalogSuffix = "!";

    public static string CatalogEntry(string campaign) => Catalog + campaign + CatalogSuffix;

    public static string CampaignOf(string catalogEntry) => catalogEntry[Catalog.Length..^CatalogSuffix.Length];

    /// <summary>The prefix of the files that list a market's members, each named as in the catalog.</summary>
    public static string Members(string market) => $"markets/{market}{CatalogSuffix}/";

    public static string Member(string market, string campaign) => Members(market) + campaign + CatalogSuffix;

    public static string MemberOf(string market, string file) => file[Members(market).Length..^CatalogSuffix.Length];

    public static string Changes(string campaign) => $"changes/{campaign}{CatalogSuffix}";

    public static string DeletedEntry(long time, string campaign) =>
        $"{Deleted}{InOrder(time)}-{campaign}{CatalogSuffix}";

    public static string DeletedCampaignOf(string entry) => entry.Split('-', 2)[1][..^CatalogSuffix.Length];

    /// <summary>A number as text that sorts as the number does.</summary>
    public static string InOrder(long number) => number.ToString("D19", CultureInfo.InvariantCulture);

    public static string Folder(string campaign, long incarnation) =>
        string.Create(CultureInfo.InvariantCulture, $"journals/{campaign}-{incarnation:x16}");

    public static string Outcomes(string folder, string file = "") => $"{folder}/outcomes/{file}";

    public static string ImportedKeys(string folder, string file = "") => $"{folder}/imports/{file}";

    public static string Model(string folder, string file = "") => $"{folder}/models/{file}";

    /// <summary>
    /// Unique, so that two trainers never write one name; and in the order of fits, so that leftovers can be told.
    /// </summary>
    public static string NewModelFile(long fitted, string kind, Random random) =>
        $"{InOrder(fitted)}-{random.GetHexString(32, lowercase: true)}.{kind}";
}

/// <summary>What a campaign's file in the catalog holds.</summary>
[ProtoContract]
internal readonly record struct CatalogEntry([property: ProtoMember(1)] long Incarnation);
