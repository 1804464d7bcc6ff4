# Script: writes OUTPUT, a source file that holds the built-in files below ROOT.
file(GLOB_RECURSE paths RELATIVE ${ROOT} ${ROOT}/properties/*.toml ${ROOT}/src/*.css ${ROOT}/src/*.js
     ${ROOT}/src/*.toml)
list(FILTER paths EXCLUDE REGEX "^src/python/")
list(SORT paths)
set(entries "")
foreach(path IN LISTS paths)
  file(READ ${ROOT}/${path} text)
  string(APPEND entries "      {\"${path}\", R\"embedded(${text})embedded\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"base/embedded.hpp\"

const std::vector<ratecheck::EmbeddedFile>& ratecheck::embedded_files() {
  static const std::vector<EmbeddedFile> files = {
${entries}  };
  return files;
}
")
