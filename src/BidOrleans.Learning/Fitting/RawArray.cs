namespace BidOrleans.Learning;

/// <summary>
/// The first <paramref name="Count"/> items of a large array, stored as their bytes inside one tagged field. That is as
/// fast as a copy, but the fields of <typeparamref name="T"/> can then never change. An array that has been read has
/// exactly that many items.
/// </summary>
[ProtoContract]
internal readonly record struct RawArray<T>(T[] Items, int Count)
    where T : unmanaged;
